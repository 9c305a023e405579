rrmse:
  _target_: pipeline.metrics.scores.RelativeRMSE
  window_steps: null   # also measure in consecutive windows of this length
