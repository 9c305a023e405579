space_time:
  _target_: pipeline.metrics.traces.SpaceTimeMaps
  max_samples: 800
