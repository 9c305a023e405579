# What task=reproduce becomes with task.data: generating your series by heart, after a pulse.
defaults: [_file, _self_]

_target_: pipeline.tasks.files.reproduce.ReproduceRecording
_metrics_: [held_out]
row_ms: null         # the model's time for each row: 10, or down to 1 to stay within 10 s
amplitude: 0.8       # Kawai et al. 2024
n_train_trials: 10   # Kawai et al. 2024
