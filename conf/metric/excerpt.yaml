excerpt:
  _target_: pipeline.metrics.traces.Excerpt
  n_samples: 500
  every: 1
  names: [target, output]   # or difference
