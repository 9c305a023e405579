title: The neural ODRC on the Lorenz series
source: Kawai et al. 2024, Figure A.14
caption: >-
  The first seed; the claims use all seeds. Panel a is the end of the task in {task.n_test_trials of example} test trials,
  overlaid, on the grey target. A network has {model.n_units} units {model.precision}, learns {task.duration_s} s, and runs on for
  {task.continuation_s} s (paper: 3,000 units, and 20 s for each).
size_in: [7.0, 7.4]
layout:
  - output units oscillators
  - lorenz_x lorenz_x lorenz_x
  - lorenz_y lorenz_y lorenz_y
  - lorenz_z lorenz_z lorenz_z
  - orbit later_orbit return_map
height_ratios: [1.7, 1, 1, 1, 2.4]

every:
  study:
    conditions:
      Lorenz:
        model: odrc_neural
        model.oscillator_tau_ms: 2.0   # paper
        model.n_oscillators: {paper: 10, smoke: 2}
        model.probe_window_ms: {paper: [1000, 5000], smoke: [100, 200]}
  panel: {study: example}
  lines:
    x: {column: time_s}
    layers:   # the output during and after the learned part, over the target
      - {y: target, color: grey, width: 1.5, alpha: 0.55, label: Target}
      - {y: later_target, color: grey, width: 1.5, alpha: 0.55}
      - {y: output, color: blue, width: 0.45, label: Output during the task}
      - {y: later_output, color: red, width: 0.45, label: Output after the task}
    marks: {at: task.duration_s, label: End of training}
    legend: shared
  claim:   # How much a network can learn depends on its size, so only the paper's size can judge a bound.
    needs: {model.n_units: 3000, task.duration_s: 20}

studies:
  example:
    set: {protocol: odrc_lorenz_example}
    seeds: 1
  lorenz:
    set: {protocol: odrc_lorenz}
    first_seed: {Lorenz: {protocol: odrc_lorenz_example}}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  output:
    title: '$\mathbf{a}$'
    kind: lines
    x: {label: Time (s)}
    y: Output $x$
    where: {channel: 0}
    layers:
      - {y: target_trials, color: grey, width: 2.4, alpha: 0.6}
      - {y: output_trials, each: trial, color: blue, width: 0.6}
    marks: []
    legend: none
  units:
    kind: lines
    x: {label: Time (s)}
    y: Reservoir units
    stack: 2.0
    layers: {y: activity_trials, each: [unit, trial], color: black, width: 0.3}
    marks: []
    legend: none
  oscillators:
    kind: lines
    x: {label: Time (s)}
    y: Oscillators
    stack: 2.4
    layers: {y: drive_trials, each: [oscillator, trial], color: black, width: 0.3}
    marks: []
    legend: none
  lorenz_x: {kind: lines, where: {channel: 0}, y: $x$, title: '$\mathbf{b}$'}
  lorenz_y: {kind: lines, where: {channel: 1}, y: $y$}
  lorenz_z: {kind: lines, where: {channel: 2}, y: $z$, x: {label: Time (s)}}
  orbit:
    title: '$\mathbf{c}$  During the task'
    kind: orbit
    time: time_s
    layers:
      - {value: target, color: grey, width: 1.2, alpha: 0.45}
      - {value: output, color: blue, width: 0.25}
  later_orbit:
    title: After the task
    kind: orbit
    time: time_s
    layers:
      - {value: target, color: grey, width: 1.2, alpha: 0.45}
      - {value: later_output, color: red, width: 0.25}
  return_map:
    title: '$\mathbf{d}$'
    kind: scatter
    x: {column: maximum, label: "Maximum $M_i$ of $z$"}
    y: "Next maximum $M_{i+1}$"
    layers:
      - {y: next_maximum, where: {part: target}, color: grey, width: 2.0, label: Target}
      - {y: next_maximum, where: {part: after}, color: red, width: 0.8, label: After}
      - {y: next_maximum, where: {part: during}, color: blue, width: 0.8, label: During}
    legend: none

claims:
  - id: reproduces-lorenz
    says: The output matches the Lorenz series through the 20 s that it learned.
    check: {kind: each, study: lorenz, value: r_squared, at_least: 0.9}
  - id: trials-barely-differ
    says: On the Lorenz series, the activity and the output barely vary among trials.
    # Our reading, as for Figure 2: by less than a tenth of their own variation.
    check:
      - {kind: each, study: lorenz, value: activity_spread, at_most: 0.1}
      - {kind: each, study: lorenz, value: output_spread, at_most: 0.1}
  - id: looks-like-lorenz
    says: Afterwards the output has the shape of the Lorenz attractor.
    check:
      - {kind: each, study: lorenz, value: attractor_unlikeness, where: {part: after}, at_most: 0.5}
      - {kind: each, study: lorenz, value: is_chaotic, where: {part: after}, at_least: 1}
  - id: keeps-the-tent
    says: Afterwards the successive maxima of z still lie on the tent of the Lorenz system.
    check: {kind: each, study: lorenz, value: return_map_unlikeness, where: {part: after}, at_most: 0.5}
