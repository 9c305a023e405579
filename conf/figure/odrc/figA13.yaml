title: The sine ODRC at [25, 50] Hz on the Lorenz series
source: Kawai et al. 2024, Figure A.13
caption: >-
  The first seed; the claims use all seeds. A network has {model.n_units} units {model.precision}, learns {task.duration_s} s, and
  runs on for {task.continuation_s} s (paper: 3,000 units, and 20 s for each).
size_in: [7.0, 5.4]
layout:
  - lorenz_x lorenz_x lorenz_x
  - lorenz_y lorenz_y lorenz_y
  - lorenz_z lorenz_z lorenz_z
  - orbit later_orbit return_map
height_ratios: [1, 1, 1, 2.4]

every:
  study:
    conditions:
      Lorenz: {model: odrc_sine, model.band_hz: [25, 50]}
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
  lorenz_x: {kind: lines, where: {channel: 0}, y: $x$, title: '$\mathbf{a}$'}
  lorenz_y: {kind: lines, where: {channel: 1}, y: $y$}
  lorenz_z: {kind: lines, where: {channel: 2}, y: $z$, x: {label: Time (s)}}
  orbit:
    title: '$\mathbf{b}$  During the task'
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
    title: '$\mathbf{c}$'
    kind: scatter
    x: {column: maximum, label: "Maximum $M_i$ of $z$"}
    y: "Next maximum $M_{i+1}$"
    layers:
      - {y: next_maximum, where: {part: target}, color: grey, width: 2.0, label: Target}
      - {y: next_maximum, where: {part: after}, color: red, width: 0.8, label: After}
      - {y: next_maximum, where: {part: during}, color: blue, width: 0.8, label: During}
    legend: none

claims:
  - id: does-not-reproduce
    statement: high-band
    says: The output fails to match the Lorenz series through the 20 s that it learned.
    check: {kind: each, study: lorenz, value: r_squared, at_most: 0.9}
  - id: keeps-the-tent
    statement: high-band
    says: Afterwards the successive maxima of z still lie on the tent of the Lorenz system.
    check: {kind: each, study: lorenz, value: return_map_unlikeness, where: {part: after}, at_most: 0.5}
