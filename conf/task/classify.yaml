# Telling the class of each of your sequences. task.group names the column that tells them apart.
defaults: [_file, _self_]

_target_: pipeline.tasks.files.classify.ClassifySequences
_metrics_: [classification]
label: null
test_data: null
test_share: 0.2
