# What the wave reservoir and its random control share. "Follow-up" is the first author's public
# code for a later paper.
grid_size: 40        # paper: 1,600 features, of 4,800 units
leak: 0.03           # paper
input_scale: 3.5     # ours: the follow-up's weights of ±0.035, for its pulses of about 100
noise: 1.0e-3        # ours
precision: float32   # ours; or float64
