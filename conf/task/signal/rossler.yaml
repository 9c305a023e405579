# Rössler 1976, sampled as in Kawai et al. 2024.
_target_: pipeline.signals.flows.Rossler
a: 0.2
b: 0.2
c: 5.7
start: [0.1, 0.0, 0.0]
step: 0.001
steps_per_sample: 15
burn_in_samples: 3000
