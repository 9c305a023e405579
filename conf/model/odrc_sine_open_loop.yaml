# The sine ODRC without feedback (Vincent-Lamarre et al. 2016), as Kawai et al. 2024 run it.
# It learns a whole list of timing intervals from one simulation.
defaults: [odrc_sine, _self_]

_target_: pipeline.models.odrc.OpenLoopSineODRC
g_feedback: 0.0
