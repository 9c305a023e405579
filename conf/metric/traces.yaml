traces:
  _target_: pipeline.metrics.traces.Traces
  names: [target, output]
  max_samples: 2000
  max_trials: null
