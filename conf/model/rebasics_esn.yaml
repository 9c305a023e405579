# The randomly connected echo state network that Kawai, Park and Asada 2023 compare with.
defaults: [_open_loop, _self_]

_target_: pipeline.models.rebasics.PulsedEchoStateNetwork
n_units: 1000                 # paper
spectral_radius: 1.0          # paper
n_connections: 10             # our choice: as in the ring
n_outputs: ${model.n_units}   # our choice: all units
