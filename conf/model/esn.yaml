# A sparse echo state network, with the settings of Park 2020.
_target_: pipeline.models.esn.EchoStateNetwork
n_units: 400            # paper
spectral_radius: 1.0    # paper
mean_degree: 20         # paper
weight_law: uniform     # paper
input_scale: 1.0        # paper
input_wiring: one       # Lu et al. 2017, which the thesis follows
activation: tanh        # paper
bias: 1.0               # paper
leak: 1.0               # paper
squared_features: false # true adds the squares of equation 9
weights: null
input_weights: null
