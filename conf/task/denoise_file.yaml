# What task=denoise becomes with task.data: filtering your noisy series.
defaults: [_file, _self_]

_target_: pipeline.tasks.files.denoise.DenoiseRecording
_metrics_: [held_out]
train_data: null       # a clean series of the same kind, read with the same options
filter: readout        # or, for model=esn_dense, kalman, stationary or error_feedback
noise: null            # its standard deviation, in the file's units; by default, estimated
adaptation_rate: 0.1   # of the Kalman filter; Yamada et al. 2025
test_share: 0.2        # of the clean rows, at the end
