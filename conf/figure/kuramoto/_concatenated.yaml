# Figures 18 and 20 share the Lorenz observers made of one RCK, and of two.
studies:
  lorenz_rck:
    set:
      task: observe
      task/signal: lorenz_coarse
      task/fit: pseudo_inverse
      task.columns: [1]
      task.n_train_steps: {paper: 2600, smoke: 60}
      task.n_test_steps: {paper: 5000, quick: 1000, smoke: 30}
      task.fit.washout_steps: {paper: 500, smoke: 10}
      metric: [errors, phase_slips, sizes]
    conditions:
      Single: {model: kuramoto_thesis}
      Two concatenated: {model: concatenation, model/part: kuramoto_thesis}
    sweep:
      model.n_units: {paper: [20, 40, 60, 80, 100], quick: [20, 60, 100], smoke: [8, 12]}   # our choice
    seeds: {paper: 100, quick: 8, smoke: 1}
