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

every:
  lines:
    example: true
    x: {column: time_s, label: Time (s), limits: [0, 30]}
    y: {label: Output, limits: [-0.45, 1.05]}
    legend: shared
  heatmap:
    example: true
    square: true
    x: {column: row, label: "Row (fast → slow)"}
    y: {column: column, label: Column}
    color: {column: strength, label: Strength, log: true, limits: [1.0e-3, 1]}

panels:
  a:
    kind: lines
    title: Before
    layers:
      - {y: target, label: Beats, color: black, width: 0.4}
      - {y: output, where: {tuning: fixed}, label: Before, color: grey}
  b:
    kind: lines
    title: "With $k$ adapted"
    layers:
      - {y: target, label: Beats, color: black, width: 0.4}
      - {y: output, where: {tuning: k}, label: "$k$ adapted", color: red}
  c: {kind: heatmap, title: Before, where: {tuning: fixed}}
  d: {kind: heatmap, title: "With $k$ adapted", where: {tuning: k}}
  e:
    kind: lines
    title: "With a passive $k$"
    layers:
      - {y: target, label: Beats, color: black, width: 0.4}
      - {y: output, where: {tuning: passive_k}, label: "Passive $k$", color: blue}
  f: {kind: heatmap, title: "With a passive $k$", where: {tuning: passive_k}}
  g:
    kind: bars
    as_points: true
    x: {column: interval_ms, label: Interval between beats (ms)}
    y: "Undesired − desired peak,\nover the output's range"
    legend: shared
    layers:
      - {y: undesired_excess, where: {tuning: fixed}, label: Before, color: grey}
      - {y: undesired_excess, where: {tuning: k}, label: "$k$ adapted", color: red}
      - {y: undesired_excess, where: {tuning: passive_k}, label: "Passive $k$", color: blue}

claims:
  - id: undesired-peaks-shrink
    says: Adapting k lowers the undesired peaks relative to the desired ones.
    note: "It depends on the sense of masking, which the text states in two ways: see the reading literal_masking."
    check:
      kind: compare
      value: undesired_excess
      reduce: {over: interval_ms, by: mean}
      a: {where: {tuning: k}}
      a_is: lower
      b: {where: {tuning: fixed}}
  - id: undesired-peaks-end-below-zero
    says: With k adapted, the undesired peaks end below zero.
    note: "It depends on the sense of masking, which the text states in two ways: see the reading literal_masking."
    check: {kind: each, value: undesired_peak, where: {tuning: k}, reduce: {over: interval_ms, by: median}, at_most: 0}
