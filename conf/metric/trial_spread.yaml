trial_spread:
  _target_: pipeline.metrics.traces.TrialSpread
