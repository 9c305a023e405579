# The wave reservoir of Yuan, Wiggins and Botteldooren 2024.
defaults: [_leaky, _self_]
_target_: pipeline.models.wave.WaveReservoir
fast_speed: 300.0         # paper
speed_drop: 250.0         # paper
speed_scatter: 0.8        # paper; as a share of c, from the follow-up
courant_number: 0.1       # follow-up; the paper says 1
damping: 0.0              # paper
pressure_damping: 1.0e-4  # the follow-up's size, with the sign that damps
