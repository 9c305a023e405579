valid_rows:
  _target_: pipeline.metrics.held_out.ValidRows
  threshold: 0.4   # our choice, as for valid_time
