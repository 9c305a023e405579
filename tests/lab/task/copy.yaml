_target_: toy.Copy
_metrics_: [rrmse]
