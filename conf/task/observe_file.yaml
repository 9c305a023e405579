# What task=observe becomes with task.data: reconstructing some of your columns from others.
defaults: [_file, _self_]

_target_: pipeline.tasks.files.observe.ObserveRecording
_metrics_: [held_out]
inputs: null      # the columns that are heard; by default, task.columns are all the others
test_share: 0.2   # of the rows, at the end
