title: The neural ODRC on the Rössler and Kuramoto–Sivashinsky series
source: Kawai et al. 2024, Figure A.15
caption: >-
  The first seed; the claims use all seeds. A network has {model.n_units} units {model.precision}, learns {task.duration_s} s, and
  runs on for {task.continuation_s} s (paper: 3,000 units, and 20 s for each).
size_in: [7.0, 8.2]
layout:
  - rossler_x rossler_x
  - rossler_y rossler_y
  - rossler_z rossler_z
  - orbit later_orbit
  - field_target field_target
  - field_output field_output
  - field_error field_error
height_ratios: [1, 1, 1, 3, 1, 1, 1]

every:
  study:
    set:
      model: odrc_neural
      model.oscillator_tau_ms: 2.0   # paper
      model.n_oscillators: {paper: 10, smoke: 2}
      model.probe_window_ms: {paper: [1000, 5000], smoke: [100, 200]}
  lines:
    study: rossler_example
    x: {column: time_s}
    layers:   # the output during and after the learned part, over the target
      - {y: target, color: grey, width: 1.5, alpha: 0.55, label: Target}
      - {y: later_target, color: grey, width: 1.5, alpha: 0.55}
      - {y: output, color: blue, width: 0.45, label: Output during the task}
      - {y: later_output, color: red, width: 0.45, label: Output after the task}
    marks: {at: task.duration_s, label: End of training}
    legend: shared
  heatmap:
    study: field_example
    x: {column: time_s}
    y: {column: channel, label: Grid point}
    color: {limits: [-3, 3]}
    signed: true
    marks: {at: task.duration_s, label: End of training}
  claim:   # How much a network can learn depends on its size, so only the paper's size can judge a bound.
    needs: {model.n_units: 3000, task.duration_s: 20}

studies:
  rossler_example:
    conditions: {Rössler: {protocol: odrc_rossler_example}}
    seeds: 1
  field_example:
    conditions: {KS: {protocol: odrc_field_example}}
    seeds: 1
  rossler:
    conditions: {Rössler: {protocol: odrc_rossler}}
    first_seed: {Rössler: {protocol: odrc_rossler_example}}
    seeds: {paper: 10, quick: 3, smoke: 1}
  field:
    conditions: {KS: {protocol: odrc_field}}
    first_seed: {KS: {protocol: odrc_field_example}}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  rossler_x: {kind: lines, where: {channel: 0}, y: $x$, title: '$\mathbf{a}$  Rössler'}
  rossler_y: {kind: lines, where: {channel: 1}, y: $y$}
  rossler_z: {kind: lines, where: {channel: 2}, y: $z$, x: {label: Time (s)}}
  orbit:
    title: '$\mathbf{b}$  During the task'
    kind: orbit
    study: rossler_example
    time: time_s
    layers:
      - {value: target, color: grey, width: 1.2, alpha: 0.45}
      - {value: output, color: blue, width: 0.25}
  later_orbit:
    title: After the task
    kind: orbit
    study: rossler_example
    time: time_s
    layers:
      - {value: target, color: grey, width: 1.2, alpha: 0.45}
      - {value: later_output, color: red, width: 0.25}
  field_target:
    kind: heatmap
    title: '$\mathbf{c}$  Kuramoto–Sivashinsky'
    color: {column: target_map, label: Target}
  field_output: {kind: heatmap, color: {column: output_map, label: Output}}
  field_error:
    kind: heatmap
    x: {label: Time (s)}
    color: {column: error_map, label: Error}

glossary:
  study: {values: {lorenz: for Lorenz, rossler: for Rössler, field: for KS}}

claims:
  - id: reproduces-rössler
    statement: rössler
    says: The output matches the Rössler series through the 20 s that it learned.
    check: {kind: each, study: rossler, value: r_squared, at_least: 0.9}
  - id: looks-like-rössler
    statement: rössler
    says: Afterwards the output looks like the Rössler system.
    check:
      - {kind: each, study: rossler, value: attractor_unlikeness, where: {part: after}, at_most: 0.5}
      - {kind: each, study: rossler, value: is_chaotic, where: {part: after}, at_least: 1}
  - id: reproduces-ks
    statement: ks
    says: The output matches the KS series through the 20 s that it learned.
    check: {kind: each, study: field, value: r_squared, at_least: 0.9}
  - id: looks-like-ks
    statement: ks
    says: Afterwards the output looks like the KS system.
    check:
      - {kind: each, study: field, value: attractor_unlikeness, where: {part: after}, at_most: 0.5}
      - {kind: each, study: field, value: spatial_unlikeness, where: {part: after}, at_most: 0.5}
      - {kind: each, study: field, value: is_chaotic, where: {part: after}, at_least: 1}
