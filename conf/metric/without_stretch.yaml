# A search on a file adds this to the cells of its retest.
without_stretch:
  _target_: pipeline.metrics.held_out.WithoutEachStretch
  score: nrmse
