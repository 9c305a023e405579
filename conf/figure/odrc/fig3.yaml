title: Motor timing by the neural ODRC
source: Kawai et al. 2024, Figure 3
caption: >-
  Panel a overlays {task.n_test_trials of example} test trials of the first seed, with {model.n_units of example} units, on the
  grey target. Panel b has the mean ± s.d. over networks, beside the sine ODRC. Capacity is the area under R² from
  {task.interval_s of time_constant} s, with {model.n_units of time_constant} readout units and
  {task.n_test_trials of time_constant} test trials (paper: up to 120 s, 400 and 10).
size_in: [7.0, 4.0]
layout: [output b, units b, oscillators b]
width_ratios: [3, 2]

every:
  study:
    set: {protocol: odrc_timing_neural}
    seeds: {paper: 10, quick: 3, smoke: 1}
  lines: {study: example, x: {column: time_s}, legend: none}

studies:
  example:
    conditions: {Neural: {protocol: odrc_five_seconds_example}}
    seeds: 1
  trials:
    conditions: {Neural: {protocol: odrc_five_seconds}}
  time_constant:
    sweep:
      model.oscillator_tau_ms: {paper: [5, 10, 20, 50, 100], smoke: [10, 20]}   # our choice
      task.interval_s: {paper: [1, 10, 30, 60, 90, 120], quick: [1, 5, 25], smoke: [0.1, 0.2]}   # our choice, within the paper's range
    end_curves: {along: task.interval_s, value: r_squared, below: 0.05}
  sine:
    label: Sine
    set: {protocol: odrc_timing_sine}
    sweep:
      task.interval_s: {paper: [1, 10, 30, 60, 90, 120], quick: [1, 5, 25], smoke: [0.1, 0.2]}
    end_curves: {along: task.interval_s, value: r_squared, below: 0.05}

panels:
  output:
    title: '$\mathbf{a}$'
    kind: lines
    y: Output
    where: {channel: 0}
    layers:
      - {y: target_trials, color: grey, width: 2.4, alpha: 0.6}
      - {y: output_trials, each: trial, color: red, width: 0.6}
  units:
    kind: lines
    y: Reservoir units
    stack: 2.0
    layers: {y: activity_trials, each: [unit, trial], color: black, width: 0.3}
  oscillators:
    kind: lines
    x: {label: Time (s)}
    y: Oscillators
    stack: 2.4
    layers: {y: drive_trials, each: [oscillator, trial], color: black, width: 0.3}
  b:
    kind: bars
    reduce: {over: task.interval_s, by: area}
    x: {column: model.oscillator_tau_ms, label: Time constant of the oscillators (ms)}
    y: {label: Timing capacity (s), limits: [0, null]}
    layers:
      - {y: r_squared, study: time_constant, color: red, label: Neural ODRC}
      - {y: r_squared, study: sine, x: condition, color: blue, label: Sine ODRC}
    legend: above

glossary:
  study: {values: {time_constant: for the neural ODRC, sine: for the sine ODRC, trials: in the 5 s task}}

claims:
  - id: best-time-constant
    says: The timing capacity peaks where the oscillators have a time constant of 20 ms.
    paper_value: 20 ms
    check: {kind: best, study: time_constant, value: r_squared, reduce: {over: task.interval_s, by: area}, at: {model.oscillator_tau_ms: 20}}
  - id: comparable-to-sine
    says: At 20 ms, the timing capacity is comparable to that of the sine ODRC.
    check:
      kind: similar
      value: r_squared
      reduce: {over: task.interval_s, by: area}
      a: {study: time_constant, where: {model.oscillator_tau_ms: 20}}
      b: {study: sine}
  - id: trials-barely-differ
    says: In the 5 s task, neural oscillators stabilise the activity, and the output is reliable.
    # Our reading, as for Figure 2: they vary by less than a tenth of their own variation.
    check:
      - {kind: each, study: trials, value: activity_spread, at_most: 0.1}
      - {kind: each, study: trials, value: output_spread, at_most: 0.1}
      - {kind: each, study: trials, value: r_squared, at_least: 0.9}
