held_out:
  _target_: pipeline.metrics.held_out.HeldOutErrors
