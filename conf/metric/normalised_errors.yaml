normalised_errors:
  _target_: pipeline.metrics.scores.NormalisedErrors
