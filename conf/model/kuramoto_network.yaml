# Free phase oscillators: equations 10 and 11 of Park 2020. The task sets their coupling.
_target_: pipeline.models.kuramoto.KuramotoNetwork
n_units: 500            # our choice: the largest network in the paper
gain: explosive         # or plain
balanced_signs: false   # our reading: frequencies from N(0, 1)
given_frequencies: []
mean_degree: null       # our reading: all to all
max_step: 0.1           # our choice
