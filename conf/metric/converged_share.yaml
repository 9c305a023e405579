converged_share:
  _target_: pipeline.metrics.free_activity.ConvergedShare
