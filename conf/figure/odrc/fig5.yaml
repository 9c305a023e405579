title: Reproducing ever longer stretches of the Lorenz series
source: Kawai et al. 2024, Figure 5
caption: >-
  Mean ± s.d. over networks. R² is the mean over x, y and z. Capacity is the area under it from {task.duration_s} s, with
  {task.n_test_trials} test trials (paper: up to 80 s, and 10). The ODRC has {model.n_units of 0.1–1 Hz} units
  {model.precision of 0.1–1 Hz} (paper: 3,000), and reBASICS {model.n_units of reBASICS} {model.precision of reBASICS} (paper: 400
  modules of 100).
size_in: [7.0, 3.2]
layout: [a b]
width_ratios: [1, 1.45]
companion:
  title: Each network of the lowest band, and of reBASICS
  caption: >-
    A line for each network. R² is the mean over x, y and z. The ODRC has {model.n_units of 0.1–1 Hz} units
    {model.precision of 0.1–1 Hz} (paper: 3,000), and reBASICS {model.n_units of reBASICS} {model.precision of reBASICS} (paper:
    400 modules of 100).
  size_in: [4.0, 2.8]
  layout: [c]

every:
  study:
    set:
      task: reproduce
      task.n_train_trials: {paper: 10, smoke: 1}
      task.n_test_trials: {paper: 10, quick: 2}
    sweep:
      task.duration_s:   # our choice, within the paper's range
        paper: [1, 10, 20, 40, 60, 80]
        quick: [1, 4, 10]
        smoke: [0.1, 0.2]
    end_curves: {along: task.duration_s, value: r_squared, below: 0.05}
    seeds: {paper: 10, quick: 3, smoke: 1}
  lines:
    x: {column: task.duration_s, label: Task period (s)}
    y: {label: "$R^2$", limits: [-0.03, 1.03]}
    legend: shared
  layer:
    color: {0.1–1 Hz: blue, 1–10 Hz: sky, 10–25 Hz: green, 25–50 Hz: orange, No oscillators: grey, reBASICS: pink}
  check: {value: r_squared, reduce: {over: task.duration_s, by: area}}

studies:
  periods:
    conditions:   # the paper names these bands in its text
      0.1–1 Hz:
        model: odrc_sine
        model.band_hz: [0.1, 1]
        model.n_units: &n_units {paper: 3000, quick: 600, smoke: 30}
        model.precision: float32   # our choice
      1–10 Hz: {model: odrc_sine, model.band_hz: [1, 10], model.n_units: *n_units, model.precision: float32}
      10–25 Hz: {model: odrc_sine, model.band_hz: [10, 25], model.n_units: *n_units, model.precision: float32}
      25–50 Hz: {model: odrc_sine, model.band_hz: [25, 50], model.n_units: *n_units, model.precision: float32}
      No oscillators: {model: odrc_sine, model.n_oscillators: 0, model.n_units: *n_units, model.precision: float32}
      reBASICS: &modular
        model: rebasics_modular
        model.n_units: {paper: 40000, quick: 8000, smoke: 200}
        model.n_outputs: {paper: 800, quick: 160, smoke: 4}   # two a module, as in the original model
        model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
  rivals:   # The same cells again, so that a reading can judge these two without the other bands.
    conditions:
      0.1–1 Hz: {model: odrc_sine, model.band_hz: [0.1, 1], model.n_units: *n_units, model.precision: float32}
      reBASICS: *modular

panels:
  a: {kind: lines, study: periods, layers: {y: r_squared, hue: condition}}
  b:
    kind: bars
    study: periods
    x: {column: condition}
    y: {label: Lorenz capacity (s), limits: [0, null]}
    layers: {y: r_squared, hue: condition, reduce: {over: task.duration_s, by: area}}
    wrap_labels_at: 6
    legend: none
  c: {kind: lines, study: rivals, layers: {y: r_squared, hue: condition, each: seed}}

claims:
  - id: best-band
    says: The Lorenz capacity is greatest in the band from 0.1 to 1 Hz.
    check:
      kind: best
      study: periods
      where: {condition: [0.1–1 Hz, 1–10 Hz, 10–25 Hz, 25–50 Hz]}
      quantity: capacity
      at: {condition: 0.1–1 Hz}
  - id: oscillators-help
    statement: best-band
    says: In that band, the Lorenz capacity is greater than without oscillators.
    check: {kind: compare, study: periods, a: {where: {condition: 0.1–1 Hz}}, a_is: higher, b: {where: {condition: No oscillators}}}
  - id: beats-rebasics
    statement: best-band
    says: In that band, the Lorenz capacity is greater than that of reBASICS.
    check: {kind: compare, study: rivals, a: {where: {condition: 0.1–1 Hz}}, a_is: higher, b: {where: {condition: reBASICS}}}
