rounding_errors:
  _target_: pipeline.metrics.identities.RoundingErrors
