defaults: [odrc/_chaos@_here_, odrc/_lorenz@_here_, odrc/_lorenz_band@_here_, _self_]

title: The sine ODRC at [1, 10] Hz on the Lorenz series
source: Kawai et al. 2024, Figure A.12

define:
  model: ${figure.define.low_band}

claims:
  - id: reproduces-lorenz
    says: The output matches the Lorenz series through the 20 s that it learned.
    needs: ${figure.define.full_size}
    check: {kind: bound, study: lorenz, value: r_squared, at_least: 0.9}
  - id: loses-the-tent
    says: Afterwards the successive maxima of z no longer lie on a tent.
    needs: ${figure.define.full_size}
    check: {kind: bound, study: lorenz, value: return_map_distance, where: {part: after}, at_least: 3}
