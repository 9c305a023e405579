periodicity:
  _target_: pipeline.metrics.free_activity.Periodicity
  min_lag_s: 1.0       # our choice: a hundred time constants of a unit
  min_r_squared: 0.9   # as wherever a series "reproduces" another
