continuation:
  _target_: pipeline.metrics.attractor.ContinuationLikeness
  lag_steps: 40   # our choice: about a quarter of a turn of lorenz_fine
  stride: 5       # our choice, for speed
  n_modes: null   # for a field: how many of its longest waves to compare
