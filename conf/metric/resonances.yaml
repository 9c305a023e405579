resonances:
  _target_: pipeline.metrics.resonances.Resonances
  divisors: [1, 2, 3, 6]   # paper
