errors:
  _target_: pipeline.metrics.errors.Errors
