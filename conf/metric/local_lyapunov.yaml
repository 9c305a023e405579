local_lyapunov:
  _target_: pipeline.metrics.free_activity.LocalLyapunov
  fit_from_s: 1.0   # Kawai, Park and Asada 2023
