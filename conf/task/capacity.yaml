# Information processing capacity (Dambre et al. 2012), as in Park 2020, section 4.
_target_: pipeline.tasks.capacity.Capacity
_metrics_: [capacity]
n_steps: 20000                    # our choice
washout_steps: 200                # our choice
n_delays: [60, 24, 14, 10, 8]     # paper: degrees 1 to 5; the delays are our choice
rank_tolerance: 1.0e-10           # our choice
distinct_targets: true            # our choice
