# Sizes as measurements, so that unlike models share one axis.
sizes:
  _target_: pipeline.metrics.traces.Traces
  names: [n_features]   # task=observe also has n_inputs
  max_samples: 1
