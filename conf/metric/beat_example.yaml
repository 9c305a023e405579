beat_example:
  _target_: pipeline.metrics.beats.BeatExample
  interval_ms: 853.0
  tunings: [fixed, k, passive_k]
  stride: 3
