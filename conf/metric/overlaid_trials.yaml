overlaid_trials:
  _target_: pipeline.metrics.traces.OverlaidTrials
  n_steps: null   # how much of the end of a trial to keep; by default, all
  max_samples: 500
