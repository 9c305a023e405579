title: Local connections on the torus
source: Kawai, Park and Asada 2023, Figure 2
caption: The green unit hears all M orange units. The lattice has 230 × 230 units, and each edge is joined to the opposite one.
size_in: [7.0, 2.3]
layout: [a b c d]

every:
  panel: {kind: schematic, extent: [6, 6]}
  node: {shape: circle, size: [0.5, 0.5]}

panels:   # C hears its sources S, and those that are far, F
  a:
    title: "$M$ = 4"
    grid:
      corner: [1, 5]
      rows:
        - u u u u u
        - u u S u u
        - u S C S u
        - u u S u u
        - u u u u u
    nodes: {u: {}, S: {color: orange}, C: {color: green}}
    arrows: [{from: S, to: C}]
  b:
    title: "$M$ = 8"
    grid:
      corner: [1, 5]
      rows:
        - u u u u u
        - u S S S u
        - u S C S u
        - u S S S u
        - u u u u u
    nodes: {u: {}, S: {color: orange}, C: {color: green}}
    arrows: [{from: S, to: C}]
  c:
    title: "$M$ = 12"
    grid:
      corner: [1, 5]
      rows:
        - u u F u u
        - u S S S u
        - F S C S F
        - u S S S u
        - u u F u u
    nodes: {u: {}, S: {color: orange}, F: {color: orange}, C: {color: green}}
    arrows: [{from: S, to: C}, {from: F, to: C, bend: 0.45}]
  d:
    title: Joined edges
    nodes:
      lattice: {at: [2.7, 2.7], shape: grid, size: [4, 4]}
    arrows:
      - {from: [0.87, 4.4], via: [[0.3, 4.4], [0.3, 5.5], [5.1, 5.5], [5.1, 4.4]], to: [4.53, 4.4], heads: both, color: blue}
      - {from: [3.55, 0.87], via: [[3.55, 0.3], [5.6, 0.3], [5.6, 5.1], [3.55, 5.1]], to: [3.55, 4.53], heads: both, color: red}
