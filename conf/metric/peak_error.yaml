peak_error:
  _target_: pipeline.metrics.scores.PeakError
