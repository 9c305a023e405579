orthogonality:
  _target_: pipeline.metrics.free_activity.Orthogonality
