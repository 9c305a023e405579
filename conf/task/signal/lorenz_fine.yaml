# Lorenz 1963, sampled as in Kawai et al. 2024.
defaults: [lorenz, _self_]

start: [0.1, 0.0, 0.0]
step: 0.001
steps_per_sample: 5
burn_in_samples: 3000
