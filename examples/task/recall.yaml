_target_: recall.Recall
_metrics_: [memory]   # measured unless the command names others
n_steps: 2000
max_delay: 100
