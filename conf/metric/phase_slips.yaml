phase_slips:
  _target_: pipeline.metrics.phases.PhaseSlips
  reach_steps: 100   # our choice
