return_map:
  _target_: pipeline.metrics.attractor.ReturnMap
  channel: 2             # Kawai et al. 2024: z
  min_prominence: 0.02   # our choice
