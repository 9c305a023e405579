_target_: pipeline.signals.periodic.SwitchingWaves
segment_steps: 400   # Yamada et al. 2025, equation 7
