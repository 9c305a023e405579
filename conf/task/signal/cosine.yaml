_target_: pipeline.signals.periodic.Cosine
period_steps: 100   # Yamada et al. 2025, equation 13
