# Figure 10 and Table 1 stand on the same cells.
studies:
  field:
    set:
      task: observe
      task/signal: kuramoto_sivashinsky_coarse
      task/fit: pseudo_inverse
      task.inputs: [1, 31]                            # paper: y2 and y32
      task.n_train_steps: {paper: 60000, smoke: 200}  # paper
      task.n_test_steps: {paper: 8000, smoke: 200}    # our choice
      task.fit.washout_steps: {paper: 500, smoke: 20}
      metric: [errors, excerpt, phase_slips]
      metric.excerpt.n_samples: 100
      metric.excerpt.every: 8
      metric.excerpt.names: [target, output, difference]
    conditions:   # all the paper's
      ESN:
        model: esn
        model.n_units: {paper: 3000, smoke: 100}
        model.spectral_radius: 0.9
        model.mean_degree: 60
        model.input_scale: 0.5
        model.bias: 0.0
        model.leak: 0.3
      RCK:
        model: kuramoto_thesis
        model.n_units: {paper: 300, smoke: 10}
        model.coupling: 2.2
    seeds: {paper: 10, quick: 3, smoke: 1}
