timing_score:
  _target_: pipeline.metrics.scores.TimingScore
