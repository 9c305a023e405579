defaults: [odrc/_chaos@_here_, odrc/_trials@_here_, odrc/_lorenz@_here_, odrc/_lorenz_trials@_here_, _self_]

title: The sine ODRC at [10, 25] Hz on the Lorenz series
source: Kawai et al. 2024, Figure 6

define:
  model: ${figure.define.middle_band}
