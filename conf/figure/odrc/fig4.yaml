title: Motor timing under noise
source: Kawai et al. 2024, Figure 4
caption: >-
  Mean ± s.d. over networks. Every reservoir unit gets noise in training and testing; the oscillators get none. Capacity is the
  area under R² from {task.interval_s of trained_apart} s, with {model.n_units of trained_apart} readout units and
  {task.n_test_trials of trained_apart} test trials (paper: up to 120 s, 400 and 10). Innate training has a gain of
  {model.g of innate} (Vitay 2016: 1.5). The reBASICS has {model.n_units of modular} units (paper: 400 modules of 100).
size_in: [7.0, 3.0]
layout: [a b]

every:
  study:
    sweep:
      model.noise_std:   # the paper's range; our steps
        paper: [0.001, 0.01, 0.1, 1, 10]
        quick: [0.001, 0.1, 1, 10]
        smoke: [0.001, 1]
    seeds: {paper: 10, quick: 3, smoke: 1}
  panel:
    kind: lines
    x: {column: model.noise_std, label: "Noise amplitude $I_0$", log: true}
  check:
    kind: compare
    value: r_squared
    reduce:
      - {over: task.interval_s, by: area}
      - {over: model.noise_std, by: ratio, to: 0.001}
      - {over: model.noise_std, by: mean}
    quantity: share of its capacity at a noise of 0.001 that a model keeps, averaged over the noise levels,

studies:
  trained_apart:
    conditions:
      Sine ODRC: {protocol: odrc_timing_sine}
      Neural ODRC: {protocol: odrc_timing_neural}
    sweep:   # our choice, within the paper's range
      task.interval_s: {paper: [1, 10, 30, 60, 90, 120], quick: [1, 4], smoke: [0.1, 0.2]}
    end_curves: {along: task.interval_s, value: r_squared, below: 0.05}
  innate:
    label: Innate training
    set: {protocol: odrc_timing_innate}
    sweep:   # Innate training collapses between 4 and 6 s in Vitay 2016.
      task.interval_s: {paper: [1, 2, 3, 5, 10, 30, 60, 90, 120], quick: [1, 2, 3, 4], smoke: [0.1, 0.2]}
    end_curves: {along: task.interval_s, value: r_squared, below: 0.05}
  modular:
    set:
      protocol: odrc_timing_modular
      task.interval_s: {paper: [1, 10, 30, 60, 90, 120], quick: [1, 4], smoke: [0.1, 0.2]}
    conditions:   # under strong noise a dead module would pass for an active one
      reBASICS: {model.probe_noise_std: 0.001}

panels:
  a:
    y: {label: Timing capacity (s), limits: [0, null]}
    layers: {y: r_squared, hue: condition, reduce: {over: task.interval_s, by: area}}
    legend: none
  b:
    y: {label: "Capacity, relative to $I_0 = 10^{-3}$", limits: [0, null]}
    layers: {y: r_squared, hue: condition, reduce: [{over: task.interval_s, by: area}, {over: model.noise_std, by: ratio, to: 0.001}]}
    legend: shared

claims:
  - id: sine-beats-rebasics
    statement: resists-noise
    says: Under noise, the sine ODRC keeps more of its capacity than reBASICS.
    check: {a: {where: {condition: Sine ODRC}}, a_is: higher, b: {where: {condition: reBASICS}}}
  - id: sine-beats-innate-training
    statement: resists-noise
    says: Under noise, the sine ODRC keeps more of its capacity than innate training.
    check: {a: {where: {condition: Sine ODRC}}, a_is: higher, b: {where: {condition: Innate training}}}
  - id: neural-beats-rebasics
    statement: resists-noise
    says: Under noise, the neural ODRC keeps more of its capacity than reBASICS.
    check: {a: {where: {condition: Neural ODRC}}, a_is: higher, b: {where: {condition: reBASICS}}}
  - id: neural-beats-innate-training
    statement: resists-noise
    says: Under noise, the neural ODRC keeps more of its capacity than innate training.
    check: {a: {where: {condition: Neural ODRC}}, a_is: higher, b: {where: {condition: Innate training}}}
