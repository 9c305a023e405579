title: The ring learns a Lorenz orbit
source: Kawai, Park and Asada 2023, Figure 14
caption:
  paper: The first test trial of the first network, after a pulse at time 0, in the system's own units.
  smoke: A tiny ring and orbit.
size_in: [7.0, 4.2]
companion:
  title: The scores against the paper's
  caption: {paper: "Mean ± s.d. over networks, with a dot for each.", smoke: A tiny ring and orbit.}
  size_in: [4.0, 2.8]
  layout: [d]

studies:
  lorenz:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: reproduce
      task/signal: lorenz_fine
      task.signal.burn_in_samples: 0   # paper
      task.duration_s: {paper: 10, smoke: 0.4}
      task.amplitude: 1.0              # paper
      metric: [r_squared_by_channel]
      metric.r_squared_by_channel.names: [x, "y", z]
    first_seed:
      lorenz:
        metric: [r_squared_by_channel, traces]
        metric.traces.max_samples: 2500
        metric.traces.max_trials: 1
    seeds: {paper: 20, quick: 3, smoke: 1}

every:
  lines:
    example: true
    x: {column: time_s}
    layers:
      - {y: target, color: grey, width: 2.0, alpha: 0.6, label: Target}
      - {y: output, color: green, width: 0.7, label: Output}
    legend: shared

panels:
  a: {kind: lines, where: {channel: 0}, y: "$x$"}
  b: {kind: lines, where: {channel: 1}, y: "$y$"}
  c: {kind: lines, where: {channel: 2}, y: "$z$", x: {label: Time (s)}}
  d:
    kind: bars
    x: {column: channel, label: Variable}
    y: {label: "$R^2$", limits: [null, 1]}
    as_points: true
    layers: {y: r_squared_by_channel, color: green, label: Ours}
    references:
      - {x: -0.35, y: 0.96, y_std: 0.025, color: green, label: mean ± s.d.}
      - {x: 0.65, y: 0.91, y_std: 0.031, color: green, label: ""}
      - {x: 1.65, y: 0.87, y_std: 0.031, color: green, label: ""}
    legend: above

claims:
  - id: lorenz-x
    statement: lorenz
    says: The ring reproduces x for 10 s with R² = 0.96 ± 0.025.
    needs: {task.duration_s: 10}
    check: {kind: score, value: r_squared_by_channel, where: {channel: "x"}, paper_value: 0.96, paper_std: 0.025}
  - id: lorenz-y
    statement: lorenz
    says: The ring reproduces y for 10 s with R² = 0.91 ± 0.031.
    needs: {task.duration_s: 10}
    check: {kind: score, value: r_squared_by_channel, where: {channel: "y"}, paper_value: 0.91, paper_std: 0.031}
  - id: lorenz-z
    statement: lorenz
    says: The ring reproduces z for 10 s with R² = 0.87 ± 0.031.
    needs: {task.duration_s: 10}
    check: {kind: score, value: r_squared_by_channel, where: {channel: "z"}, paper_value: 0.87, paper_std: 0.031}
