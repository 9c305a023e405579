# Motor timing, as in Kawai et al. 2024.
_target_: pipeline.tasks.timing.MotorTiming
_metrics_: [timing_score]
interval_s: 1.0       # paper: from 1 to 120; a list gives the whole curve in one cell
baseline: 0.2         # paper
peak_std_ms: 30.0     # paper
tail_ms: 150          # paper
n_train_trials: 10    # paper
n_test_trials: 10     # paper
n_traced_units: 0
