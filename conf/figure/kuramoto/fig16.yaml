title: Information processing capacity against the number of features
source: Park 2020, Figure 16
caption:
  paper: Mean ± s.d. over seeds, from {task.n_steps} samples.
  quick: Mean ± s.d. over seeds. There are {task.n_steps} samples; full scale has 100,000, and more sizes.
size_in: [7.0, 2.8]
layout: [a b c]
companion:
  title: The RCK's capacity against its rank
  caption:
    paper: Mean ± s.d. over seeds. No capacity can exceed the numerical rank of the features.
    quick: Mean ± s.d. over seeds. No capacity can exceed the numerical rank of the features. There are {task.n_steps} samples; full scale has 100,000.
  size_in: [4.6, 2.8]
  layout: [d]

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
  esn:
    label: ESN
    set: {protocol: kuramoto_capacity}
    sweep:
      model: [esn]
      model.n_units:
        paper: [100, 200, 300, 400, 500, 600, 700, 800, 900, 1000]
        quick: [100, 200, 400, 600, 1000]
        smoke: [40, 60]
    seeds: {paper: 20, quick: 3, smoke: 1}

every:
  panel:
    kind: lines
    x: {column: n_features, label: Features}
    y: {label: Capacity, limits: [0, null]}
    legend: shared

panels:
  a:
    title: Degrees 1 to 5
    layers:
      - {y: capacity, study: esn, label: ESN, color: blue}
      - {y: capacity, study: rck, label: RCK, color: red}
  b:
    title: Degrees 1 to 3
    layers:
      - {y: low_degree_capacity, study: esn, label: ESN, color: blue}
      - {y: low_degree_capacity, study: rck, label: RCK, color: red}
  c:
    title: Degrees 4 and 5
    layers:
      - {y: high_degree_capacity, study: esn, label: ESN, color: blue}
      - {y: high_degree_capacity, study: rck, label: RCK, color: red}
  d:
    y: {label: Capacity or rank, limits: [0, null]}
    layers:
      - {y: rank, study: rck, label: Rank of the RCK, color: grey, style: dashed}
      - {y: capacity, study: rck, label: Capacity of the RCK, color: red}

glossary:
  study: {values: {esn: for the ESN, rck: for the RCK}}

claims:
  - id: esn-grows
    says: The ESN's capacity grows with its size, also beyond 400 features.
    check:
      - {kind: trend, study: esn, value: capacity, over: n_features, it: rises}
      - {kind: compare, study: esn, value: capacity, a: {where: {n_features: 1000}}, a_is: higher, b: {where: {n_features: 400}}}
  - id: rck-grows-to-400
    statement: rck-levels-off
    says: The RCK's capacity grows up to 400 features.
    check: {kind: trend, study: rck, value: capacity, where: {n_features: {to: 400}}, over: n_features, it: rises}
  - id: rck-is-flat-after-400
    statement: rck-levels-off
    says: The RCK's capacity does not grow beyond 400 features.
    paper_value: 400
    check: {kind: similar, study: rck, value: capacity, a: {where: {n_features: 1000}}, b: {where: {n_features: 400}}}
  - id: low-degrees-are-similar
    says: In degrees 1 to 3, the RCK's capacity is similar to the ESN's.
    check: {kind: similar, value: low_degree_capacity, reduce: {over: model.n_units, by: mean}, a: {study: rck}, b: {study: esn}}
  - id: high-degrees-are-weaker
    says: In degrees 4 and 5, the RCK's capacity is below the ESN's.
    check: {kind: compare, value: high_degree_capacity, reduce: {over: model.n_units, by: mean}, a: {study: rck}, a_is: lower, b: {study: esn}}
