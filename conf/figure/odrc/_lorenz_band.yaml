# The page of Figures A.12 and A.13. It builds on _chaos and _lorenz.
size_in: [7.0, 5.8]
layout:
  - lorenz_x lorenz_x
  - lorenz_y lorenz_y
  - lorenz_z lorenz_z
  - orbit return_map
height_ratios: [1, 1, 1, 3.6]

define:
  caption: The first seed; the claims use all seeds.

panels:
  lorenz_x: {title: '$\mathbf{a}$'}
  orbit: {title: '$\mathbf{b}$'}
  return_map: {title: '$\mathbf{c}$'}
