# Rössler 1976, with the constants of Park 2020, and sampled as there: every 0.1 time units.
_target_: pipeline.signals.flows.Rossler
a: 0.5                   # paper
b: 2.0                   # paper
c: 4.0                   # paper
start: [1.0, 1.0, 1.0]   # our choice
step: 0.025              # our choice
steps_per_sample: 4
burn_in_samples: 1000    # our choice
