# The growth of a perturbation, as in equation 6 of Kawai, Park and Asada 2023.
_target_: pipeline.tasks.free_run.Perturbation
_metrics_: [local_lyapunov]
size: 1.0e-5          # paper: ε; it needs model.precision=float64
duration_ms: 10000    # paper
n_trials: 10          # paper
sample_every_ms: 50   # our choice
