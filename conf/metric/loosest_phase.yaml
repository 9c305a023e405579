loosest_phase:
  _target_: pipeline.metrics.phases.LoosestPhase
  every: 10
