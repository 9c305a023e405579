# Figures 16 and 18 share the capacities of single RCKs.
studies:
  rck:
    label: RCK
    set:
      model: kuramoto_thesis
      task: capacity
      task.n_steps: {paper: 100000, quick: 20000, smoke: 400}
      task.n_delays: {paper: [60, 24, 14, 10, 8], smoke: [8, 4, 3, 2, 2]}
      task.washout_steps: {paper: 200, smoke: 20}
      metric: [capacity, sizes]
    sweep:
      model.n_units:   # our choice; an oscillator gives ten features
        paper: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
        quick: [10, 20, 40, 60, 100]
        smoke: [4, 6]
    seeds: {paper: 20, quick: 5, smoke: 1}
