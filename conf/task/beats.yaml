# Predicting beats, as in Yuan, Wiggins and Botteldooren 2024. "Follow-up" is the first author's
# public code for a later paper.
_target_: pipeline.tasks.beats.BeatPrediction
_metrics_: [beat_scores]

intervals_ms: [412, 824, 853, 1236, 1707, 2560]   # follow-up; the paper names only 2,556
test_duration_s: 30.0   # follow-up
beat_times_s: null      # your own beats, in place of the two settings above
settling_s: 5.0         # ours, as mir_eval trims its beats
step_ms: 6.0            # paper
horizon_ms: 200.0       # paper
pulse_width_ms: 200.0   # ours

training:
  _target_: pipeline.signals.beats.RandomRhythms
  n_samples: 320          # ours, for a first look; the paper and its figures have 1,000
  duration_s: 30.0        # paper
  bpm: [66, 168]          # paper
  irregular_share: 0.25   # paper
  beat_multiples: [1]     # paper
  max_silence_s: 1.0      # ours
batch_size: 16          # ours
stride: 5               # ours
readout: sgd            # paper; or ridge
learning_rate: 0.01     # paper
minibatch_size: 1       # ours
penalty: 1.0e-5         # ours, for ridge

adaptations: null       # any of [c, k, c_and_k, passive_k, c_and_passive_k]; null is c_and_k, if possible
speed_changes: []
window_steps: 200       # paper
speed_adaptation:
  _target_: pipeline.tasks.beat_predictor.SpeedAdaptation
  change: 0.02          # paper
  max_change: 0.1       # paper
  threshold: 100.0      # paper
  rule: symmetric       # ours; or printed
  memory_steps: 500.0   # ours
  pulse_height: 100.0   # follow-up, roughly
selection:
  _target_: pipeline.tasks.beat_predictor.DynamicSelection
  n_selected: 40        # paper
  change: 0.002         # paper
  helpful_if_masking: raises_error   # the paper's aim; or lowers_error, as in one of its sentences
  may_amplify: true     # paper; false stops k at its starting value
