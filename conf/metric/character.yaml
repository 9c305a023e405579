character:
  _target_: pipeline.metrics.capacity.Character
  significance: 6.0         # as in capacity.yaml
  rank_threshold: 1.0e-3    # RCbench's default
  converged_below: 1.0e-3   # our choice
