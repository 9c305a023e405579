timing_score:
  _target_: pipeline.metrics.timing.TimingScore
