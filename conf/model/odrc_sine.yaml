# The reservoir of Kawai et al. 2024, driven by sines.
defaults: [_odrc, _self_]

_target_: pipeline.models.odrc.SineODRC
band_hz: [0.1, 1.0]   # paper
