matched_intervals:
  _target_: pipeline.metrics.beats.MatchedIntervals
  peak_height: 0.5            # ours
  peak_separation_ms: 100.0   # ours
