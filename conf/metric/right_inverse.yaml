right_inverse:
  _target_: pipeline.metrics.identities.RightInverse
  free_part: fitted   # or zero
