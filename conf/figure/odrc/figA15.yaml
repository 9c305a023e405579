defaults: [odrc/_chaos@_here_, odrc/_systems@_here_, _self_]

title: The neural ODRC on the Rössler and Kuramoto–Sivashinsky series
source: Kawai et al. 2024, Figure A.15

define:
  model: ${figure.define.neural}
