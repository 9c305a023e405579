# Mackey and Glass 1977. Park 2020 gives no constants, so these are the usual chaotic ones.
_target_: pipeline.signals.mackey_glass.MackeyGlass
delay: 17.0
production: 0.2
decay: 0.1
exponent: 10.0
start: 1.2
step: 0.5
steps_per_sample: 2
burn_in_samples: 500
