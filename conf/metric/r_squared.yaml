r_squared:
  _target_: pipeline.metrics.scores.RSquared
