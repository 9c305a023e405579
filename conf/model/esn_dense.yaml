# The dense echo state network of Yamada et al. 2025, as in its section 2.3.3.
_target_: pipeline.models.esn.EchoStateNetwork
n_units: 50             # paper (which also calls B0 500 × 500)
spectral_radius: 0.9    # paper; our reading divides B0 by its radius, where the text multiplies
mean_degree: null       # paper: all to all
weight_law: normal      # paper
input_scale: 0.02       # paper: N(0, 0.02), read as a standard deviation; as a variance, 0.1414
input_wiring: all       # paper
activation: tanh        # paper
bias: 0.0               # paper
leak: 1.0               # paper
weights: null
input_weights: null
