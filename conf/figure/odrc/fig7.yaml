defaults: [odrc/_chaos@_here_, odrc/_systems@_here_, _self_]

title: The sine ODRC at [10, 25] Hz on the Rössler and Kuramoto–Sivashinsky series
source: Kawai et al. 2024, Figure 7

define:
  model: ${figure.define.middle_band}
