_target_: reservoirpy_adapter.ReservoirpyESN
n_units: 100
spectral_radius: 0.9
input_scaling: 1.0
leak: 1.0
