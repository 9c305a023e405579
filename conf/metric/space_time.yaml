space_time:
  _target_: pipeline.metrics.space_time.SpaceTimeMaps
  max_samples: 800
