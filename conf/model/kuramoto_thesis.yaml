# The reservoir of Park 2020 on an explosive Kuramoto network (RCK). It can slip; see `kuramoto`.
_target_: pipeline.models.kuramoto.KuramotoReservoir
n_units: 60             # paper
gain: explosive         # paper
coupling: 2.3           # paper
response_time: 1.0      # paper: T_res
n_readings: 10          # paper: T_res / S_t
kick: 1.0               # paper: the input, scaled to ±1, is added to a phase
kicked_frequency: 1.0   # paper
balanced_signs: false   # our reading: frequencies from N(0, 1)
given_frequencies: []
mean_degree: null       # our reading: all to all
max_step: 0.1           # our choice
max_draws: 1000         # our choice
