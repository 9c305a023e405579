trial_spread:
  _target_: pipeline.metrics.trials.TrialSpread
