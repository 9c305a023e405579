title: Timing capacity against the gain of the recurrent weights
source: Kawai et al. 2024, Figure A.9
caption:
  paper: Mean ± s.d. over networks. Capacity is the area under R² from 1 to 120 s.
  quick: Mean ± s.d. over networks. Capacity is the area under R² from 1 to 30 s; the paper goes to 120 s.
  smoke: Tiny networks and intervals.
size_in: [7.0, 2.9]
layout: [a b]

studies:
  gain:
    set:
      model: odrc_sine
      model.n_units: {paper: 400, smoke: 40}
      task: timing
    sweep:
      model.g: [0.5, 1.0, 1.2, 1.5, 2.0]   # our choice
      task.interval_s:                     # our choice, within the paper's range
        paper: [1, 10, 30, 60, 90, 120]
        quick: [1, 10, 30]
        smoke: [0.1, 0.2]
    seeds: {paper: 10, quick: 3, smoke: 1}

define:
  capacity: &capacity {over: task.interval_s, by: area}

panels:
  a:
    kind: lines
    x: {column: model.g, label: "Gain $g$"}
    y: {label: Timing capacity (s), limits: [0, null]}
    layers: {y: r_squared, reduce: *capacity, color: black}
    references: {x: [1.0, 1.5], label: best range}
    legend: above
  b:
    kind: lines
    x: {column: task.interval_s, label: Interval (s)}
    y: {label: "$R^2$", limits: [-0.03, 1.03]}
    layers: {y: r_squared, hue: model.g, label: "$g$ = {}"}
    legend: right

claims:
  - id: best-gain
    says: The timing capacity is greatest for a gain between 1.0 and 1.5.
    paper_value: 1.0 to 1.5
    check: {kind: best, value: r_squared, reduce: *capacity, at: {model.g: {from: 1.0, to: 1.5}}}
