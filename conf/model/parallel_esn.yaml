# The parallel reservoirs of Pathak et al. 2018, as in Figure 5 of Park 2020, for a periodic field:
#   rc-repro model=parallel_esn task=predict_field
defaults:
  - part: esn
  - _self_

_target_: pipeline.models.combined.ParallelReservoirs
# The thesis gives no values, so these are our choice.
n_groups: 8
overlap: 6
part:
  n_units: 300
  spectral_radius: 0.6
  mean_degree: 3
  input_scale: 0.5
  bias: 0.0                # paper, equation 7
  squared_features: true   # paper, equation 9
