# What task=beats becomes with task.data: predicting your own beats, given in seconds.
defaults: [beats, _file, _self_]

_target_: pipeline.tasks.beats.PredictRecordedBeats
_metrics_: [beat_scores, beat_times]
