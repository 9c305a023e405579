# The locally connected torus of Kawai, Park and Asada 2023.
defaults: [_rebasics, _self_]

_target_: pipeline.models.rebasics.TorusReBasics
n_units: 52900    # paper: 230 × 230
n_neighbours: 4   # paper: M = E = 4, 8 or 12
