beat_shifts:
  _target_: pipeline.metrics.beats.BeatShifts
  peak_height: 0.5            # ours
  peak_separation_ms: 100.0   # ours
