valid_time:
  _target_: pipeline.metrics.scores.ValidTime
  threshold: 0.4   # our choice, in standard deviations of the signal
