beat_scores:
  _target_: pipeline.metrics.beats.BeatScores
  peak_height: 0.5            # ours
  peak_separation_ms: 100.0   # ours
  window_ms: 70.0             # mir_eval's
