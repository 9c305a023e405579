# Closed-loop prediction, as in Park 2020, section 3.2 B.
defaults:
  - signal: lorenz_coarse
  - fit: ridge   # the paper's is pseudo_inverse
  - _self_

_target_: pipeline.tasks.observe.ClosedLoopPrediction
_metrics_: [valid_time]
columns: null              # all; the paper takes x
n_train_steps: 4000        # paper
n_test_steps: 200          # our choice
n_trials: 5                # our choice
trial_spacing_steps: 200   # our choice
input_noise: 0.001         # our choice, which keeps the loop stable; the paper has 0 and 0.01
scaling: range             # paper: to ±1
max_skipped_steps: 0       # our choice: every seed has the same orbit
runs_on: false
