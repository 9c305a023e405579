# Information processing capacity: Figures 16 and 18 of Park 2020.
model: kuramoto_thesis
task: capacity
task.n_steps: {paper: 100000, quick: 20000, smoke: 400}
task.n_delays: {paper: [60, 24, 14, 10, 8], smoke: [8, 4, 3, 2, 2]}
task.washout_steps: {paper: 200, smoke: 20}
task.distinct_targets: false   # each target alone, as Dambre et al. 2012 count them
metric: [capacity, sizes]
