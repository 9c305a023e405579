# @package _global_
# Motor timing for model=odrc_sine or odrc_neural, with the three values in which the published
# program of Kawai et al. 2024 (github.com/Kawai-Yuji/ODRC) differs from their paper.
defaults: [timing@task, _self_]

task:
  tail_ms: 200        # the paper has 150
model:
  rls_penalty: 10.0   # the paper has 1
  pulse_height: 2.0   # the paper has 1
