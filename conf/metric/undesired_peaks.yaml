undesired_peaks:
  _target_: pipeline.metrics.beats.UndesiredPeaks
  window_ms: 100.0   # ours: a pulse's own extent
  last_share: 0.33   # ours
