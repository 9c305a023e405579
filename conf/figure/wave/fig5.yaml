title: Dynamic selection, which adapts the damping k
source: Yuan et al. 2024, Figure 5
caption: >-
  The first seed at 853 ms. Strength is the root mean square of each pressure unit.
size_in: [7.0, 5.4]
layout: [a a, b b, c d]
height_ratios: [1, 1, 2.6]
companion:
  title: A damping that never amplifies, and the undesired peaks of all networks
  caption: >-
    A passive k is our own rule: it stops at 0. Panels e and f are the first seed at 853 ms. Panel g has the mean ± s.d. over
    networks, with a dot for each, in the last third of the beats: −1 is a clean prediction, and above 0 the undesired peaks are the higher.
  size_in: [7.0, 4.2]
  layout: [e e, f g]
  height_ratios: [1, 2.2]
  width_ratios: [1, 1.5]

studies:
  wave:
    conditions: {Wave: {protocol: wave_every_tuning}}
    seeds: {paper: 20, quick: 10, smoke: 1}

define:
  time: &time {column: time_s, label: Time (s), limits: [0, 30]}
  trace: &trace {kind: lines, example: true, x: *time, y: {label: Output, limits: [-0.45, 1.05]}, legend: shared}
  beats: &beats {y: target, label: Beats, color: black, width: 0.4}
  before: &before {where: {tuning: fixed}, label: Before, color: grey}
  after: &after {where: {tuning: k}, label: "$k$ adapted", color: red}
  passive: &passive {where: {tuning: passive_k}, label: "Passive $k$", color: blue}
  map: &map
    kind: heatmap
    example: true
    square: true
    x: {column: row, label: "Row (fast → slow)"}
    y: {column: column, label: Column}
    color: {column: strength, label: Strength, log: true, limits: [1.0e-3, 1]}

panels:
  a: {<<: *trace, title: Before, layers: [*beats, {<<: *before, y: output}]}
  b: {<<: *trace, title: "With $k$ adapted", layers: [*beats, {<<: *after, y: output}]}
  c: {<<: *map, title: Before, where: {tuning: fixed}}
  d: {<<: *map, title: "With $k$ adapted", where: {tuning: k}}
  e: {<<: *trace, title: "With a passive $k$", layers: [*beats, {<<: *passive, y: output}]}
  f: {<<: *map, title: "With a passive $k$", where: {tuning: passive_k}}
  g:
    kind: bars
    as_points: true
    x: {column: interval_ms, label: Interval between beats (ms)}
    y: "Undesired − desired peak,\nover the output's range"
    legend: shared
    layers: [{<<: *before, y: &g undesired_excess}, {<<: *after, y: *g}, {<<: *passive, y: *g}]

claims:
  - id: undesired-peaks-shrink
    says: Adapting k lowers the undesired peaks relative to the desired ones.
    note: &masking "It depends on the sense of masking, which the text states in two ways: see the reading literal_masking."
    check:
      kind: compare
      value: undesired_excess
      reduce: {over: interval_ms, by: mean}
      a: {where: {tuning: k}}
      a_is: lower
      b: {where: {tuning: fixed}}
  - id: undesired-peaks-end-below-zero
    says: With k adapted, the undesired peaks end below zero.
    note: *masking
    check: {kind: each, value: undesired_peak, where: {tuning: k}, reduce: {over: interval_ms, by: median}, at_most: 0}
