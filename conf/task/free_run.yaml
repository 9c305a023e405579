# Free running after a pulse, for the analyses of Kawai, Park and Asada 2023.
_target_: pipeline.tasks.free_run.FreeRun
_metrics_: [converged_share, orthogonality, spectra]
window_ms: [1000, 10000]   # paper
sample_every_ms: 5         # our choice: nearly all of the power lies below 20 Hz
n_trials: 1                # our choice
n_traced_units: 0
distances: [1, 2, 3, 4, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200]   # our choice
