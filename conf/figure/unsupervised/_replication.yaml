# Figure 4 and Table 1 stand on the same cells.
studies:
  lorenz:
    set:
      model: esn_dense
      model.n_units: {paper: 500, smoke: 60}
      model.spectral_radius: 1.2   # paper
      task: replicate
      task.n_train_steps: {paper: 5000, smoke: 500}
      task.n_test_steps: {paper: 2000, smoke: 200}
      metric: [attractor, end_point_gap, rounding_errors]
    first_seed:
      lorenz:
        metric: [attractor, end_point_gap, rounding_errors, traces]
        metric.traces.names: [training_input, target, output]
        metric.traces.max_samples: 5000
    seeds: {paper: 10, smoke: 2}
