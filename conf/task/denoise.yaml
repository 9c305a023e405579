# Noise filtering, as in Yamada et al. 2025, section 3.2.3.
defaults:
  - signal: cosine
  - _self_

_target_: pipeline.tasks.unsupervised.Denoising
_metrics_: [rrmse]
n_steps: 2000           # paper
train_noise: 0.01       # paper
test_noise: 1.0         # paper, Figure 6; a list gives a curve
noise_is: std           # our reading; the text says variance
filter: kalman          # paper; or none, stationary (equation 17), error_feedback (equation 19)
adaptation_rate: 0.1    # paper
