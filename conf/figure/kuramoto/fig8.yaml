title: Reconstructing y from x in the Rössler system
source: Park 2020, Figure 8
caption: The start of the test, for the first ESN and the first RCK that never slips.
size_in: [7.0, 2.5]
layout: [a b]
companion:
  title: The error of every network on the Rössler system
  caption: Over the whole test. The robust RCK is our own model.
  size_in: [7.0, 2.8]
  layout: [c]

studies:
  observers:
    set:
      protocol: kuramoto_observers
      task/signal: rossler_coarse
      task.n_test_steps: {paper: 10000, smoke: 100}
      metric.excerpt.every: 3
    conditions:
      ESN: {model: esn, model.n_units: {paper: 400, smoke: 40}}
      RCK: {model: kuramoto_thesis, model.n_units: {paper: 60, smoke: 6}}
      Robust RCK (ours): {model: kuramoto, model.n_units: {paper: 60, smoke: 6}}
    seeds: {paper: 30, quick: 12, smoke: 1}

every:
  lines:
    example: true
    x: {column: time, label: Time after training (model units)}
    y: "$y$"
    legend: shared

panels:
  a:
    kind: lines
    title: ESN
    where: {condition: ESN}
    layers:
      - {y: target, label: "True", color: grey, width: 2.6, alpha: 0.6}
      - {y: output, label: Reconstructed by the ESN, color: blue, width: 0.8}
  b:
    kind: lines
    title: RCK
    where: {condition: RCK, slipped: 0}
    layers:
      - {y: target, label: "True", color: grey, width: 2.6, alpha: 0.6}
      - {y: output, label: Reconstructed by the RCK, color: red, width: 0.8}
  c:
    kind: scatter
    x: {column: seed, label: Seed}
    y: {label: RMSE, log: true, limits: [3.0e-7, 1.0e+6]}
    layers:
      - {y: rmse, label: ESN, color: blue, width: 1.8, where: {condition: ESN}}
      - {y: rmse, label: "RCK, no slip", color: red, width: 1.8, where: {condition: RCK, slipped: 0}}
      - {y: rmse, label: "RCK, slipped", color: black, width: 1.8, where: {condition: RCK, slipped: 1}}
      - {y: rmse, label: Robust RCK (ours), color: green, width: 1.8, where: {condition: Robust RCK (ours)}}
    notes: {text: "{mean:.0%} of {n} RCKs slip", value: slipped, where: {condition: RCK}}
    legend: right
    references: [{y: 8.134e-4, label: RCK, color: red}, {y: 3.698e-4, label: ESN, color: blue}]

claims:
  - id: esn-rmse
    statement: rmse
    says: The ESN's RMSE is 3.698e-4.
    check: {kind: example, value: rmse, where: {condition: ESN}, paper_value: 3.698e-4, spans_decades: true}
  - id: rck-rmse
    statement: rmse
    says: The RCK's RMSE is 8.134e-4.
    check: {kind: example, value: rmse, where: {condition: RCK}, paper_value: 8.134e-4, spans_decades: true}
  - id: follows-y
    says: The {}'s output cannot be told from y in a plot.
    for_each: {condition: [ESN, RCK]}
    check: {kind: each, value: relative_error, at_most: 0.1}
  - id: esn-is-better
    says: The ESN has the lower error.
    check: {kind: compare, value: rmse, statistic: geometric_mean, a: {where: {condition: ESN}}, a_is: lower, b: {where: {condition: RCK}}}
  - id: rck-costs-ten-times-more   # section 4.1
    says: The RCK takes 60 to 70 s for a reconstruction, where the ESN takes about 6 s.
    paper_value: 10 to 12 times
    not_judged: a time is that of one program on one machine, and ours sums the mean field where the thesis has N × N terms
    check: {kind: compare, value: cpu_s, statistic: geometric_mean, quantity: CPU time in seconds, a: {where: {condition: RCK}}, a_is: higher, factor: 10, b: {where: {condition: ESN}}}
