beat_times:
  _target_: pipeline.metrics.beats.BeatTimes
  peak_height: ${metric.beat_scores.peak_height}
  peak_separation_ms: ${metric.beat_scores.peak_separation_ms}
  window_ms: ${metric.beat_scores.window_ms}
