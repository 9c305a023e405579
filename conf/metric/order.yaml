order:
  _target_: pipeline.metrics.phases.OrderParameters
  sensitivities: [1.0e+2, 1.0e+5, 1.0e+8]   # Park 2020: from 1e2 to 1e8
