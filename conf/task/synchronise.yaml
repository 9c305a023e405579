# Order against coupling strength, as in Park 2020, section 3.1. All but the range is our choice.
_target_: pipeline.tasks.synchronise.Synchronisation
_metrics_: [order]
couplings: [1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8, 3.0, 3.2, 3.4, 3.6, 3.8, 4.0]
start: random
settling_time: 200.0
sample_interval: 0.5
n_samples: 100
