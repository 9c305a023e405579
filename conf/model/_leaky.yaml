# What the wave reservoir and its random control share. "Follow-up" is the first author's public
# code for a later paper.
grid_size: 40        # paper: 1,600 features, of 4,800 units
leak: 0.03           # paper
input_scale: 10.0    # ours: the best on pilot seeds; the follow-up has about 3.5
noise: 1.0e-3        # ours
precision: float32   # ours; or float64
