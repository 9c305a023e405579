title: The same reservoir without oscillators
source: Kawai et al. 2024, Figure A.10
caption:
  paper: "The first seed; the claims use all seeds. A network has 3,000 units in single precision, learns 20 s, and runs on for 20 s."
  quick: "The first seed; the claims use all seeds. A network has 800 units in single precision, learns 4 s, and runs on for 4 s; the paper has 3,000 units, and 20 s for each."
  smoke: Tiny networks.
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

define:
  model: &model {model: odrc_sine, model.n_oscillators: 0}
  seeds: &seeds {paper: 10, quick: 3, smoke: 1}
  # How much a network can learn depends on its size, so only the paper's size can judge a bound.
  full_size: &full_size {model.n_units: 3000, task.duration_s: 20}
  course: &course   # the output during and after the learned part, over the target
    - {y: target, color: grey, width: 1.5, alpha: 0.55, label: Target}
    - {y: later_target, color: grey, width: 1.5, alpha: 0.55}
    - {y: output, color: blue, width: 0.45, label: Output during the task}
    - {y: later_output, color: red, width: 0.45, label: Output after the task}
  trained: &trained {at: task.duration_s, label: End of training}
  attractor: &attractor {value: target, color: grey, width: 1.2, alpha: 0.45}
  during: &during {value: output, color: blue, width: 0.25}
  after: &after {value: later_output, color: red, width: 0.25}
  lorenz_channel: &lorenz_channel {kind: lines, study: lorenz_example, layers: *course, marks: *trained, legend: shared, x: {column: time_s}}
  channel: &channel {kind: lines, study: rossler_example, layers: *course, marks: *trained, legend: shared, x: {column: time_s}}
  map: &map {kind: heatmap, study: field_example, signed: true, marks: *trained, x: {column: time_s}, y: {column: channel, label: Grid point}}

studies:
  rossler_example:
    set: *model
    conditions: {Rössler: {protocol: odrc_rossler_example}}
    seeds: 1
  field_example:
    set: *model
    conditions: {KS: {protocol: odrc_field_example}}
    seeds: 1
  rossler:
    set: *model
    conditions: {Rössler: {protocol: odrc_rossler}}
    first_seed: {Rössler: {protocol: odrc_rossler_example}}
    seeds: *seeds
  field:
    set: *model
    conditions: {KS: {protocol: odrc_field}}
    first_seed: {KS: {protocol: odrc_field_example}}
    seeds: *seeds
  lorenz_example:
    set: *model
    conditions: {Lorenz: {protocol: odrc_lorenz_example}}
    seeds: 1
  lorenz:
    set: *model
    conditions: {Lorenz: {protocol: odrc_lorenz}}
    first_seed: {Lorenz: {protocol: odrc_lorenz_example}}
    seeds: *seeds

panels:
  lorenz_x: {<<: *lorenz_channel, where: {channel: 0}, y: $x$, title: '$\mathbf{a}$  Lorenz'}
  lorenz_y: {<<: *lorenz_channel, where: {channel: 1}, y: $y$}
  lorenz_z: {<<: *lorenz_channel, where: {channel: 2}, y: $z$, x: {column: time_s, label: Time (s)}}
  lorenz_orbit: {kind: orbit, study: lorenz_example, time: time_s, layers: [*attractor, *during, *after]}
  rossler_x: {<<: *channel, where: {channel: 0}, y: $x$, title: '$\mathbf{b}$  Rössler'}
  rossler_y: {<<: *channel, where: {channel: 1}, y: $y$}
  rossler_z: {<<: *channel, where: {channel: 2}, y: $z$, x: {column: time_s, label: Time (s)}}
  rossler_orbit: {kind: orbit, study: rossler_example, time: time_s, layers: [*attractor, *during, *after]}
  field_target:
    <<: *map
    title: '$\mathbf{c}$  Kuramoto–Sivashinsky'
    color: {column: target_map, label: Target, limits: [-3, 3]}
  field_output: {<<: *map, color: {column: output_map, label: Output, limits: [-3, 3]}}
  field_error:
    <<: *map
    x: {column: time_s, label: Time (s)}
    color: {column: error_map, label: Error, limits: [-3, 3]}

claims:
  - id: does-not-reproduce
    says: Without oscillators, the output fails to match the {} series through the 20 s that it learned.
    for_each: {condition: [Lorenz, Rössler, KS]}
    needs: *full_size
    check: {kind: each, study: &systems [lorenz, rossler, field], value: r_squared, at_most: 0.9}
  - id: looks-like
    says: Without oscillators, the output looks like the {} system throughout.
    for_each: {condition: [Lorenz, Rössler]}
    needs: *full_size
    check:
      - &near {kind: each, study: *systems, value: attractor_unlikeness, reduce: {over: part, by: max}, at_most: 0.5}
      - &chaotic {kind: each, study: *systems, value: is_chaotic, reduce: {over: part, by: min}, at_least: 1}
  - id: looks-like-ks
    statement: looks-like
    says: Without oscillators, the output looks like the KS system throughout.
    needs: *full_size
    check:
      - {<<: *near, study: field}
      - {<<: *near, study: field, value: spatial_unlikeness}
      - {<<: *chaotic, study: field}
