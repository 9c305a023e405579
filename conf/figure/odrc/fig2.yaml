title: Motor timing by the sine ODRC
source: Kawai et al. 2024, Figure 2
caption: >-
  Mean ± s.d. over networks, with a dot for each. Panel c overlays {task.n_test_trials of example} test trials of the first seed,
  with {model.n_units of example} units, on the grey target. Capacity is the area under R² from {task.interval_s of feedback} s,
  with {model.n_units of feedback} readout units and {task.n_test_trials of feedback} test trials (paper: up to 120 s, 400 and
  10). Innate training has a gain of {model.g of innate} (Vitay 2016: 1.5). The reBASICS has {model.n_units of modular} units
  (paper: 400 modules of 100).
size_in: [7.0, 7.0]
layout:
  - a a b
  - output output d
  - units units e
  - oscillators oscillators f
height_ratios: [1.5, 1, 1, 1]
width_ratios: [1, 0.35, 1.4]
companion:
  title: Each network at the longest interval
  caption: >-
    Mean ± s.d. over networks of {model.n_units of longest} units (paper: 400), with a dot for each.
  size_in: [4.0, 2.8]
  layout: [g]

define:   # our choice, within the paper's range
  intervals_s: &intervals_s {paper: [1, 10, 30, 60, 90, 120], quick: [1, 5, 25], smoke: [0.1, 0.2]}

every:
  study:
    set: {protocol: odrc_timing_sine}
    seeds: {paper: 10, quick: 3, smoke: 1}
  panel: {kind: bars}
  lines: {study: example, x: {column: time_s}, legend: none}
  bars:
    y: {label: Capacity (s), limits: [0, null]}
    layers: {y: r_squared, reduce: {over: task.interval_s, by: area}, color: blue}
  check: {value: r_squared}
  compare: &capacity {reduce: {over: task.interval_s, by: area}}
  similar: *capacity
  best: *capacity

studies:
  feedback:
    label: With feedback
    sweep: {task.interval_s: *intervals_s}
    end_curves: &at_chance {along: task.interval_s, value: r_squared, below: 0.05}
  open_loop:   # without feedback, one simulation gives the whole curve
    label: Without feedback
    set: {model: odrc_sine_open_loop, task.interval_s: *intervals_s}
  innate:   # it collapses between 4 and 6 s in Vitay 2016
    label: Innate training
    set: {protocol: odrc_timing_innate}
    sweep:
      task.interval_s: {paper: [1, 2, 3, 5, 10, 30, 60, 90, 120], quick: [1, 2, 3, 5, 25], smoke: [0.1, 0.2]}
    end_curves: *at_chance
  modular:
    label: reBASICS
    set: {protocol: odrc_timing_modular, task.interval_s: *intervals_s}
  example:
    conditions: {Sine: {protocol: odrc_five_seconds_example}}
    seeds: 1
  trials:
    conditions: {Sine: {protocol: odrc_five_seconds}}
  band:
    sweep:   # our choice, like the next two grids
      model.band_hz: {paper: [[0.01, 0.1], [0.1, 1], [1, 10], [10, 25], [25, 50]], smoke: [[0.1, 1], [1, 10]]}
      task.interval_s: *intervals_s
    end_curves: *at_chance
  count:
    sweep:
      model.n_oscillators: {paper: [1, 2, 5, 10, 20], smoke: [1, 10, 20]}
      task.interval_s: *intervals_s
    end_curves: *at_chance
  gain:   # no curve is ended: with weak oscillators, R² can be at chance at 60 s and high at 120 s
    sweep:
      model.g_oscillators: {paper: [0.01, 0.03, 0.1, 0.25, 0.5, 1, 2], smoke: [0.1, 0.5]}
      task.interval_s: *intervals_s
  longest:
    set:
      protocol: []
      model: odrc_sine
      model.n_units: {paper: 400, smoke: 30}
      task: timing
      task.interval_s: {paper: 120, smoke: 0.2}
      task.n_train_trials: {paper: 10, smoke: 1}
    conditions:
      With feedback: {}
      Without feedback: {model: odrc_sine_open_loop}

panels:
  a:
    kind: lines
    study: [feedback, open_loop, innate, modular]
    x: {column: task.interval_s, label: Interval (s)}
    y: {label: "$R^2$", limits: [-0.03, 1.03]}
    layers: {y: r_squared, hue: condition, color: &colors {With feedback: blue, Without feedback: orange, Innate training: green, reBASICS: pink}}
    legend: shared
  b:
    study: [feedback, open_loop, innate, modular]
    x: {column: condition}
    layers: {hue: condition, color: *colors}
    wrap_labels_at: 9
    legend: none
  output:
    title: '$\mathbf{c}$'
    kind: lines
    y: Output
    where: {channel: 0}
    layers:
      - {y: target_trials, color: grey, width: 2.4, alpha: 0.6}
      - {y: output_trials, each: trial, color: blue, width: 0.6}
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
  d: {study: band, x: {column: model.band_hz, label: Frequency band (Hz)}}
  e: {study: count, x: {column: model.n_oscillators, label: Number of oscillators}}
  f: {study: gain, x: {column: model.g_oscillators, label: 'Gain $g_\mathrm{os}$'}}
  g:
    study: longest
    x: {column: condition}
    y: {label: "$R^2$ at 120 s", limits: [-0.03, 1.03]}
    layers: [{y: r_squared, color: grey}]
    references: {y: 0.9, label: above 0.9}
    wrap_labels_at: 26
    legend: shared

glossary:
  study:
    values: {feedback: with feedback, open_loop: without feedback, innate: for innate training, modular: for reBASICS, trials: in the 5 s task}

claims:
  - id: times-120-s
    says: With feedback, R² is above 0.9 even at an interval of 120 s.
    paper_value: above 0.9
    needs: {task.interval_s: 120, model.n_units: 400}
    check: {kind: bound, study: longest, where: {condition: With feedback}, quantity: R² at 120 s with feedback, at_least: 0.9}
  - id: feedback-helps
    statement: beats-baselines
    says: The ODRC has a greater timing capacity with feedback than without.
    check: {kind: compare, a: {study: feedback}, a_is: higher, b: {study: open_loop}}
  - id: beats-innate-training
    statement: beats-baselines
    says: The ODRC has a greater timing capacity than innate training.
    check: {kind: compare, a: {study: feedback}, a_is: higher, b: {study: innate}}
  - id: beats-rebasics
    statement: beats-baselines
    says: The ODRC has a greater timing capacity than reBASICS.
    check: {kind: compare, a: {study: feedback}, a_is: higher, b: {study: modular}}
  - id: trials-barely-differ
    says: In the 5 s task, the activity and the output barely vary among trials, and the output is right.
    # Our reading of "barely": by less than a tenth of their own variation.
    check:
      - {kind: each, study: trials, value: activity_spread, at_most: 0.1}
      - {kind: each, study: trials, value: output_spread, at_most: 0.1}
      - {kind: each, study: trials, at_least: 0.9}
  - id: best-band
    says: The timing capacity peaks in the band from 0.1 to 1 Hz.
    check: {kind: best, study: band, at: {model.band_hz: "[0.1, 1]"}}
  - id: saturates-with-oscillators
    says: The timing capacity rises with the number of oscillators, and saturates above five.
    check:
      - {kind: similar, study: count, a: {where: {model.n_oscillators: 20}}, b: {where: {model.n_oscillators: 10}}}
      - {kind: compare, study: count, a: {where: {model.n_oscillators: 10}}, a_is: higher, b: {where: {model.n_oscillators: 1}}}
  - id: best-oscillator-gain
    says: The timing capacity is greatest at a medium gain of the oscillators.
    # The inside of the grid from 0.1 to 2, for which it was set.
    check: {kind: best, study: gain, at: {model.g_oscillators: {from: 0.25, to: 1}}}
