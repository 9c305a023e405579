# Lorenz 1963, sampled as in Yamada et al. 2025.
_target_: pipeline.signals.flows.Lorenz
sigma: 10.0
rho: 28.0
beta: 2.6666666666666665
start: [1.0, 1.0, 1.0]
step: 0.02
steps_per_sample: 1
burn_in_samples: 0
