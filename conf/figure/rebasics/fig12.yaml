title: Motor timing against the size of the ring
source: Kawai, Park and Asada 2023, Figure 12
caption: >-
  Mean ± s.d. over networks. The rings have {model.n_units of sizes} units and {model.n_outputs of sizes} outputs, and the
  intervals span {task.interval_s of sizes} s (paper: up to 50,000 units, 1,000 outputs and 120 s).
size_in: [5.6, 3.4]
companion:
  title: The smallest ring against the paper's value
  caption: >-
    Mean ± s.d. over networks of {model.n_units of small} units (paper: 10,000), with a dot for each.
  size_in: [3.4, 2.8]
  layout: [b]

studies:
  sizes:
    set:
      model: rebasics_1d
      model.n_outputs: {paper: 1000, quick: 100, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: timing
      task.baseline: 0.0   # paper
      task.interval_s:   # our choice, within the paper's range
        paper: [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120]
        quick: [0.1, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12]
        smoke: [0.1, 0.2]
    sweep:
      model.n_units:   # the paper names 10,000, 40,000 and 50,000
        paper: [10000, 20000, 30000, 40000, 50000]
        quick: [1000, 2000, 3000, 4000, 5000]
        smoke: [200, 400]
    seeds: {paper: 20, quick: 3, smoke: 1}
  small:
    set:
      model: rebasics_1d
      model.n_units: {paper: 10000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: timing
      task.baseline: 0.0   # paper
      task.interval_s: {paper: 10, smoke: 0.2}
    seeds: {paper: 20, quick: 5, smoke: 1}

panels:
  a:
    kind: lines
    x: {column: task.interval_s, label: Interval (s)}
    y: {label: "$R^2$", limits: [-0.03, 1.03]}
    study: sizes
    layers: {y: r_squared, hue: model.n_units, label: "$N$ = {}"}
    legend: right
  b:
    kind: bars
    study: small
    title: {paper: At 10 s, smoke: At 0.2 s}
    x: {column: model.n_units, label: "Units $N$"}
    y: {label: "$R^2$", limits: [null, 1]}
    layers: {y: r_squared, color: blue, label: Ours}
    as_points: true
    references: {x: -0.35, y: 0.88, label: mean, color: blue}
    legend: shared

claims:
  - id: saturates
    says: The curves for 40,000 and 50,000 units do not differ.
    check:
      kind: similar
      study: sizes
      value: r_squared
      is_score: true
      reduce: {over: task.interval_s, by: mean}
      a: {where: {model.n_units: 40000}}
      b: {where: {model.n_units: 50000}}
  - id: smaller-is-worse
    says: A smaller ring times worse.
    check: {kind: trend, study: sizes, value: capacity_s, unusable_as: 0, over: model.n_units, it: rises}
  - id: ten-thousand-units
    says: A ring of 10,000 units reaches R² = 0.88 at 10 s.
    needs: {model.n_units: 10000, task.interval_s: 10}
    check: {kind: score, study: small, value: r_squared, quantity: "R² of 10,000 units at 10 s", paper_value: 0.88}
