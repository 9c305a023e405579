# Lorenz 1963, sampled as in Park 2020: every 0.1 time units.
defaults: [lorenz, _self_]

step: 0.01             # our choice
steps_per_sample: 10
burn_in_samples: 200   # our choice
