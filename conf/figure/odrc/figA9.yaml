title: Timing capacity against the gain of the recurrent weights
source: Kawai et al. 2024, Figure A.9
caption: >-
  Mean ± s.d. over networks. Capacity is the area under R² from {task.interval_s} s, with {model.n_units} readout units and
  {task.n_test_trials} test trials (paper: up to 120 s, 400 and 10).
size_in: [4.6, 2.9]
companion:
  title: The curves behind the timing capacity
  caption: >-
    Mean ± s.d. over networks, with {model.n_units} readout units and {task.n_test_trials} test trials (paper: 400 and 10).
  size_in: [4.6, 2.9]
  layout: [b]

studies:
  gain:
    set: {protocol: odrc_timing_sine}
    sweep:
      model.g: [0.5, 1.0, 1.2, 1.5, 2.0]   # our choice
      task.interval_s: {paper: [1, 10, 30, 60, 90, 120], quick: [1, 5, 25], smoke: [0.1, 0.2]}   # our choice, within the paper's range
    end_curves: {along: task.interval_s, value: r_squared, below: 0.05}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  a:
    kind: lines
    x: {column: model.g, label: "Gain $g$"}
    y: {label: Timing capacity (s), limits: [0, null]}
    layers: {y: r_squared, reduce: {over: task.interval_s, by: area}, color: black}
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
    check:
      kind: best
      value: r_squared
      reduce: {over: task.interval_s, by: area}
      at: {model.g: {from: 1.0, to: 1.5}}
