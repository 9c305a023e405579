end_point_gap:
  _target_: pipeline.metrics.attractor.EndPointGap
