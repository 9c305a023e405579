title: The same reservoir without oscillators
source: Kawai et al. 2024, Figure A.10
caption: >-
  The first seed; the claims use all seeds. A network has {model.n_units} units {model.precision}, learns {task.duration_s} s, and
  runs on for {task.continuation_s} s (paper: 3,000 units, and 20 s for each).
size_in: [7.0, 8.6]
layout:
  - lorenz_x lorenz_orbit
  - lorenz_y lorenz_orbit
  - lorenz_z lorenz_orbit
  - rossler_x rossler_orbit
  - rossler_y rossler_orbit
  - rossler_z rossler_orbit
  - field_target field_target
  - field_output field_output
  - field_error field_error
width_ratios: [1.9, 1]

every:
  study:
    set: {model: odrc_sine, model.n_oscillators: 0}
  lines:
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
  lorenz_example:
    conditions: {Lorenz: {protocol: odrc_lorenz_example}}
    seeds: 1
  lorenz:
    conditions: {Lorenz: {protocol: odrc_lorenz}}
    first_seed: {Lorenz: {protocol: odrc_lorenz_example}}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  lorenz_x: {kind: lines, study: lorenz_example, where: {channel: 0}, y: $x$, title: '$\mathbf{a}$  Lorenz'}
  lorenz_y: {kind: lines, study: lorenz_example, where: {channel: 1}, y: $y$}
  lorenz_z: {kind: lines, study: lorenz_example, where: {channel: 2}, y: $z$, x: {label: Time (s)}}
  lorenz_orbit:
    kind: orbit
    study: lorenz_example
    time: time_s
    layers:
      - {value: target, color: grey, width: 1.2, alpha: 0.45}
      - {value: output, color: blue, width: 0.25}
      - {value: later_output, color: red, width: 0.25}
  rossler_x: {kind: lines, study: rossler_example, where: {channel: 0}, y: $x$, title: '$\mathbf{b}$  Rössler'}
  rossler_y: {kind: lines, study: rossler_example, where: {channel: 1}, y: $y$}
  rossler_z: {kind: lines, study: rossler_example, where: {channel: 2}, y: $z$, x: {label: Time (s)}}
  rossler_orbit:
    kind: orbit
    study: rossler_example
    time: time_s
    layers:
      - {value: target, color: grey, width: 1.2, alpha: 0.45}
      - {value: output, color: blue, width: 0.25}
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

claims:
  - id: does-not-reproduce
    says: Without oscillators, the output fails to match the {} series through the 20 s that it learned.
    for_each: {condition: [Lorenz, Rössler, KS]}
    check: {kind: each, study: [lorenz, rossler, field], value: r_squared, at_most: 0.9}
  - id: looks-like
    says: Without oscillators, the output looks like the {} system throughout.
    for_each: {condition: [Lorenz, Rössler]}
    check:
      - {kind: each, study: [lorenz, rossler, field], value: attractor_unlikeness, reduce: {over: part, by: max}, at_most: 0.5}
      - {kind: each, study: [lorenz, rossler, field], value: is_chaotic, reduce: {over: part, by: min}, at_least: 1}
  - id: looks-like-ks
    statement: looks-like
    says: Without oscillators, the output looks like the KS system throughout.
    check:
      - {kind: each, study: field, value: attractor_unlikeness, reduce: {over: part, by: max}, at_most: 0.5}
      - {kind: each, study: field, value: spatial_unlikeness, reduce: {over: part, by: max}, at_most: 0.5}
      - {kind: each, study: field, value: is_chaotic, reduce: {over: part, by: min}, at_least: 1}
