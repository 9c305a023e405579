# Online reconstruction of the input, as in Yamada et al. 2025, section 2.3.3.
defaults:
  - signal: switching_waves
  - _self_

_target_: pipeline.tasks.unsupervised.OnlineReconstruction
_metrics_: [rrmse]
n_steps: 1200       # paper
rls_penalty: 1.0    # paper: P starts as I
