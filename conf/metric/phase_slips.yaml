phase_slips:
  _target_: pipeline.metrics.phase_slips.PhaseSlips
  reach_steps: 100   # our choice
