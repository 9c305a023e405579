loosest_phase:
  _target_: pipeline.metrics.phase_slips.LoosestPhase
  every: 10
