defaults: [odrc/_chaos@_here_, odrc/_trials@_here_, odrc/_lorenz@_here_, odrc/_lorenz_trials@_here_, _self_]

title: The neural ODRC on the Lorenz series
source: Kawai et al. 2024, Figure A.14

define:
  model: ${figure.define.neural}
