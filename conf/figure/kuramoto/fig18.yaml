title: One RCK against two concatenated ones of half its size
source: Park 2020, Figure 18
caption:
  paper: Mean ± s.d. of the capacity; median and quartiles of the error.
  quick: Mean ± s.d. of the capacity; median and quartiles of the error. The capacity is from {task.n_steps of pair} samples. The error is from {task.n_test_steps of lorenz_rck} samples. Full scale has 100,000 for the capacity, 5,000 for the error, and more sizes.
size_in: [7.0, 2.9]
layout: [a b]

studies:
  rck:
    label: RCK
    set: {protocol: kuramoto_capacity}
    sweep:
      model.n_units:   # our choice; an oscillator gives ten features
        paper: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
        quick: [10, 20, 40, 60, 100]
        smoke: [4, 6]
    seeds: {paper: 20, quick: 5, smoke: 1}
  lorenz_rck:
    set: {protocol: kuramoto_concatenation}
    conditions:
      Single: {model: kuramoto_thesis}
      Two concatenated: {model: concatenation, model/part: kuramoto_thesis}
    sweep:
      model.n_units: {paper: [20, 40, 60, 80, 100], quick: [20, 60, 100], smoke: [8, 12]}   # our choice
    seeds: {paper: 100, quick: 8, smoke: 1}
  pair:
    set: {protocol: kuramoto_capacity}
    conditions:
      Two concatenated: {model: concatenation, model/part: kuramoto_thesis}
    sweep:
      model.n_units: {paper: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100], quick: [20, 40, 60, 100], smoke: [8]}
    seeds: {paper: 20, quick: 5, smoke: 1}

panels:
  a:
    kind: lines
    x: {column: model.n_units, label: Total number of oscillators}
    y: {label: Capacity, limits: [0, null]}
    layers:
      - {study: rck, y: capacity, label: Single}
      - {study: pair, y: capacity, label: Two concatenated}
    legend: shared
  b:
    kind: lines
    study: lorenz_rck
    x: {column: model.n_units, label: Total number of oscillators}
    y: {label: "RMSE of Lorenz $y$", log: true}
    layers: {y: rmse, hue: condition, spread: quartiles}
    legend: shared

glossary:
  study: {values: {pair: for two concatenated RCKs, rck: for one RCK, lorenz_rck: on Lorenz}}
  model.n_units: {words: the sizes, at: "with {} oscillators"}
  condition: {values: {Single: for a single one, Two concatenated: for two concatenated}}

claims:
  - id: grows-to-60
    statement: pair-levels-off
    says: With concatenation, capacity still grows from 40 oscillators to 60.
    check: {kind: compare, study: pair, value: capacity, a: {where: {model.n_units: 60}}, a_is: higher, b: {where: {model.n_units: 40}}}
  - id: is-flat-after-60
    statement: pair-levels-off
    says: With concatenation, capacity does not grow beyond 60 oscillators.
    paper_value: 60
    check: {kind: similar, study: pair, value: capacity, a: {where: {model.n_units: 100}}, b: {where: {model.n_units: 60}}}
  - id: capacity-is-higher
    says: Concatenation raises the capacity.
    check:
      kind: compare
      value: capacity
      where: {model.n_units: {from: 20}}
      reduce: {over: model.n_units, by: mean}
      a: {study: pair}
      a_is: higher
      b: {study: rck}
  - id: error-is-lower
    says: Concatenation lowers the error on the Lorenz system.
    check:
      kind: compare
      study: lorenz_rck
      value: rmse
      statistic: geometric_mean
      reduce: {over: model.n_units, by: median}
      a: {where: {condition: Two concatenated}}
      a_is: lower
      b: {where: {condition: Single}}
