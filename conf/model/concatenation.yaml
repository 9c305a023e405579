# Independent draws of one model under one readout: section 4.2 of Park 2020.
# model/part=esn chooses the model. Any input-driven one fits, given a file in model/part/.
defaults:
  - part: kuramoto
  - _self_

_target_: pipeline.models.combined.Concatenation
n_parts: 2      # paper
n_units: null   # of the whole; null leaves each part its own size
