title: How a constant change of the wave speed moves the predicted beats
source: Yuan et al. 2024, Figure 4
caption: >-
  Means over networks, with a dot for each; panel a also has the s.d. A shift is the changed peak's time minus the unchanged one's,
  over the interval, so a negative shift is earlier.
size_in: [7.0, 4.6]
companion:
  title: Missed and spurious beats, and a readout that is trained less
  caption: >-
    Means over networks, with a dot for each, and the s.d. on linear axes. In c and d the readout is that of the figure and its
    claims. Rows for each of its gradient steps: {task.minibatch_size of wave}. In e to h it takes one step for each 30 s sample, like the first
    author's later code, which makes {task.minibatch_size of coarse} rows.
  size_in: [7.0, 6.6]
  layout: [c d, e f, g h]

studies:
  wave:
    conditions: {Wave: {protocol: wave_every_tuning}}
    seeds: {paper: 20, quick: 10, smoke: 1}
  coarse:
    set: {protocol: wave_training}
    conditions:
      One step a sample:
        model: wave
        model.grid_size: {paper: 40, smoke: 6}
        task.minibatch_size: 1000   # the rows of one sample
        task.adaptations: []
        task.speed_changes: [-0.1, -0.05, 0.05, 0.1]
        metric: [beat_scores, beat_shifts]
    seeds: {paper: 20, quick: 3, smoke: 1}

every:
  panel:
    kind: bars
    as_points: true
    x: {column: interval_ms, label: Interval between beats (ms)}
    layers:   # each panel says what they measure
      - {where: {tuning: c_times_0.9}, label: "$c$ − 10%", color: blue}
      - {where: {tuning: c_times_0.95}, label: "$c$ − 5%", color: sky}
      - {where: {tuning: c_times_1.05}, label: "$c$ + 5%", color: orange}
      - {where: {tuning: c_times_1.1}, label: "$c$ + 10%", color: red}
    legend: shared
  check:   # "in most cases"
    kind: bound
    study: wave
    value: shift_percent
    reduce: [{over: interval_ms, by: median}, {over: tuning, by: mean}]

panels:
  a:
    study: wave
    y: Mean shift (%)
    every: {layer: {y: shift_percent}}
  b:
    study: wave
    y: {label: Variance of the shift (%²), log: true, limits: [0.0003, 3000]}
    every: {layer: {y: shift_variance, spread: none}}
  c:
    title: As in the figure
    study: wave
    y: {label: Missed per 100 beats, limits: [-1, 20]}
    every: {layer: {y: missed_percent}}
  d:
    title: As in the figure
    study: wave
    y: {label: Spurious per 100 beats, limits: [-15, 600]}
    every: {layer: {y: spurious_percent}}
  e:
    title: A step for each sample
    study: coarse
    y: Mean shift (%)
    every: {layer: {y: shift_percent}}
  f:
    title: A step for each sample
    study: coarse
    y: {label: Variance of the shift (%²), log: true, limits: [0.0003, 3000]}
    every: {layer: {y: shift_variance, spread: none}}
  g:
    title: A step for each sample
    study: coarse
    y: {label: Missed per 100 beats, limits: [-1, 20]}
    every: {layer: {y: missed_percent}}
  h:
    title: A step for each sample
    study: coarse
    y: {label: Spurious per 100 beats, limits: [-15, 600]}
    every: {layer: {y: spurious_percent}}

claims:
  - id: faster-is-earlier
    statement: speed-moves-the-beats
    says: In most cases a higher c moves the beats earlier.
    check: {where: {tuning: [c_times_1.05, c_times_1.1]}, at_most: 0}
  - id: slower-is-later
    statement: speed-moves-the-beats
    says: In most cases a lower c moves the beats later.
    check: {where: {tuning: [c_times_0.9, c_times_0.95]}, at_least: 0}
