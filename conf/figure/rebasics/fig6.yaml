title: Instability over locality and gain
source: Kawai, Park and Asada 2023, Figure 6
caption:
  paper: >-
    The slope of the log distance between twin runs from 1 to 10 s, as a mean over networks. A chaotic ring saturates, which caps the slope.
    The rings have {model.n_units} units and {task.n_trials} trials (paper: 50,000 and 10).
  smoke: Tiny rings.
size_in: [4.6, 3.4]
companion:
  title: The curves behind the exponents, for M = 20
  caption: >-
    Mean ± s.d. over networks. The rings have {model.n_units} units and {task.n_trials} trials (paper: 50,000 and 10).
  size_in: [4.6, 3.0]
  layout: [b]

studies:
  grid:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, quick: 2500, smoke: 200}
      model.precision: float64
      # Every unit is measured here, so the search for active outputs is cut short.
      model.n_outputs: 1
      model.probe_window_ms: [0, 10]
      task: perturb
      task.duration_ms: {paper: 10000, smoke: 200}
      task.n_trials: {paper: 10, quick: 2}
      metric.local_lyapunov.fit_from_s: {paper: 1.0, smoke: 0.1}
    sweep:
      model.n_neighbours: {paper: [10, 20, 30, 40], smoke: [10, 20, 40]}   # our choice
      model.g: {paper: [1.0, 1.2, 1.4, 1.6], smoke: [1.0, 1.2, 1.6]}       # our choice
    seeds: {paper: 20, quick: 3, smoke: 1}

panels:
  a:
    kind: heatmap
    x: {column: model.g, label: "Gain $g$"}
    y: {column: model.n_neighbours, label: "Neighbours $M$"}
    color: {column: lyapunov_per_s, label: Local Lyapunov exponent (1/s)}
    signed: true
    number_format: z.2f
  b:
    kind: lines
    x: {column: time_s, label: Time (s)}
    y: Log distance between twin runs
    layers: {y: log_distance, where: {model.n_neighbours: 20}, hue: model.g, label: "$g$ = {}"}
    legend: upper left

claims:
  - id: rises-with-gain
    says: A larger g makes the activity more unstable.
    check: {kind: trend, value: lyapunov_per_s, reduce: {over: model.n_neighbours, by: mean}, over: model.g, it: rises}
  - id: rises-with-neighbours
    says: A smaller M makes the activity less unstable.
    check: {kind: trend, value: lyapunov_per_s, reduce: {over: model.g, by: mean}, over: model.n_neighbours, it: rises}
