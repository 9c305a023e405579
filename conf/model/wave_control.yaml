# The random reservoir that Yuan, Wiggins and Botteldooren 2024 compare with.
defaults: [_leaky, _self_]
_target_: pipeline.models.wave.RandomControl
gain: 1.0          # ours: the best on pilot seeds
mean_degree: 5.0   # ours: as many connections as the wave reservoir has
