title: Local connections on the torus
source: Kawai, Park and Asada 2023, Figure 2
caption: The green unit hears all M orange units. The lattice has 230 × 230 units, and each edge is joined to the opposite one.
size_in: [7.0, 2.3]
layout: [a b c d]

define:
  unit: &unit {shape: circle, size: [0.5, 0.5], color: grey}
  source: &source {<<: *unit, color: orange}
  centre: &centre {<<: *unit, color: green}
  lattice: &lattice {kind: schematic, extent: [6, 6]}

panels:
  a:
    <<: *lattice
    title: "$M$ = 4"
    nodes:
      u11: {<<: *unit, at: [1, 1]}
      u12: {<<: *unit, at: [1, 2]}
      u13: {<<: *unit, at: [1, 3]}
      u14: {<<: *unit, at: [1, 4]}
      u15: {<<: *unit, at: [1, 5]}
      u21: {<<: *unit, at: [2, 1]}
      u22: {<<: *unit, at: [2, 2]}
      u23: {<<: *source, at: [2, 3]}
      u24: {<<: *unit, at: [2, 4]}
      u25: {<<: *unit, at: [2, 5]}
      u31: {<<: *unit, at: [3, 1]}
      u32: {<<: *source, at: [3, 2]}
      u33: {<<: *centre, at: [3, 3]}
      u34: {<<: *source, at: [3, 4]}
      u35: {<<: *unit, at: [3, 5]}
      u41: {<<: *unit, at: [4, 1]}
      u42: {<<: *unit, at: [4, 2]}
      u43: {<<: *source, at: [4, 3]}
      u44: {<<: *unit, at: [4, 4]}
      u45: {<<: *unit, at: [4, 5]}
      u51: {<<: *unit, at: [5, 1]}
      u52: {<<: *unit, at: [5, 2]}
      u53: {<<: *unit, at: [5, 3]}
      u54: {<<: *unit, at: [5, 4]}
      u55: {<<: *unit, at: [5, 5]}
    arrows:
      - {from: u23, to: u33}
      - {from: u32, to: u33}
      - {from: u34, to: u33}
      - {from: u43, to: u33}
  b:
    <<: *lattice
    title: "$M$ = 8"
    nodes:
      u11: {<<: *unit, at: [1, 1]}
      u12: {<<: *unit, at: [1, 2]}
      u13: {<<: *unit, at: [1, 3]}
      u14: {<<: *unit, at: [1, 4]}
      u15: {<<: *unit, at: [1, 5]}
      u21: {<<: *unit, at: [2, 1]}
      u22: {<<: *source, at: [2, 2]}
      u23: {<<: *source, at: [2, 3]}
      u24: {<<: *source, at: [2, 4]}
      u25: {<<: *unit, at: [2, 5]}
      u31: {<<: *unit, at: [3, 1]}
      u32: {<<: *source, at: [3, 2]}
      u33: {<<: *centre, at: [3, 3]}
      u34: {<<: *source, at: [3, 4]}
      u35: {<<: *unit, at: [3, 5]}
      u41: {<<: *unit, at: [4, 1]}
      u42: {<<: *source, at: [4, 2]}
      u43: {<<: *source, at: [4, 3]}
      u44: {<<: *source, at: [4, 4]}
      u45: {<<: *unit, at: [4, 5]}
      u51: {<<: *unit, at: [5, 1]}
      u52: {<<: *unit, at: [5, 2]}
      u53: {<<: *unit, at: [5, 3]}
      u54: {<<: *unit, at: [5, 4]}
      u55: {<<: *unit, at: [5, 5]}
    arrows:
      - {from: u22, to: u33}
      - {from: u23, to: u33}
      - {from: u24, to: u33}
      - {from: u32, to: u33}
      - {from: u34, to: u33}
      - {from: u42, to: u33}
      - {from: u43, to: u33}
      - {from: u44, to: u33}
  c:
    <<: *lattice
    title: "$M$ = 12"
    nodes:
      u11: {<<: *unit, at: [1, 1]}
      u12: {<<: *unit, at: [1, 2]}
      u13: {<<: *source, at: [1, 3]}
      u14: {<<: *unit, at: [1, 4]}
      u15: {<<: *unit, at: [1, 5]}
      u21: {<<: *unit, at: [2, 1]}
      u22: {<<: *source, at: [2, 2]}
      u23: {<<: *source, at: [2, 3]}
      u24: {<<: *source, at: [2, 4]}
      u25: {<<: *unit, at: [2, 5]}
      u31: {<<: *source, at: [3, 1]}
      u32: {<<: *source, at: [3, 2]}
      u33: {<<: *centre, at: [3, 3]}
      u34: {<<: *source, at: [3, 4]}
      u35: {<<: *source, at: [3, 5]}
      u41: {<<: *unit, at: [4, 1]}
      u42: {<<: *source, at: [4, 2]}
      u43: {<<: *source, at: [4, 3]}
      u44: {<<: *source, at: [4, 4]}
      u45: {<<: *unit, at: [4, 5]}
      u51: {<<: *unit, at: [5, 1]}
      u52: {<<: *unit, at: [5, 2]}
      u53: {<<: *source, at: [5, 3]}
      u54: {<<: *unit, at: [5, 4]}
      u55: {<<: *unit, at: [5, 5]}
    arrows:
      - {from: u13, to: u33, bend: 0.45}
      - {from: u22, to: u33}
      - {from: u23, to: u33}
      - {from: u24, to: u33}
      - {from: u31, to: u33, bend: 0.45}
      - {from: u32, to: u33}
      - {from: u34, to: u33}
      - {from: u35, to: u33, bend: 0.45}
      - {from: u42, to: u33}
      - {from: u43, to: u33}
      - {from: u44, to: u33}
      - {from: u53, to: u33, bend: 0.45}
  d:
    <<: *lattice
    title: Joined edges
    nodes:
      lattice: {at: [2.7, 2.7], shape: grid, size: [4, 4]}
    arrows:
      - {from: [0.87, 4.4], via: [[0.3, 4.4], [0.3, 5.5], [5.1, 5.5], [5.1, 4.4]], to: [4.53, 4.4], heads: both, color: blue}
      - {from: [3.55, 0.87], via: [[3.55, 0.3], [5.6, 0.3], [5.6, 5.1], [3.55, 5.1]], to: [3.55, 4.53], heads: both, color: red}
