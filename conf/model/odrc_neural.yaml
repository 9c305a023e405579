# The reservoir of Kawai et al. 2024, driven by small random networks.
defaults: [_odrc, _self_]

_target_: pipeline.models.odrc.NeuralODRC
oscillator_units: 100           # paper, Table 1
oscillator_g: 1.2               # paper, Table 1
oscillator_tau_ms: 20.0         # paper, for timing; 2 for chaotic series
min_span: 0.5                   # the authors' program
probe_window_ms: [1000, 5000]   # the authors' program
