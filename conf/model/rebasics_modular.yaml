# The modular reBASICS, as Kawai, Park and Asada 2023 run it: 500 modules with two outputs each.
defaults: [_rebasics, _self_]

_target_: pipeline.models.rebasics.ModularReBasics
n_units: 50000      # paper
module_size: 100    # paper
n_connections: 10   # paper
g: 1.2              # our choice: the ring's; the paper gives none for the modules
max_draws: 60       # our choice: for each module, of which about half converge
