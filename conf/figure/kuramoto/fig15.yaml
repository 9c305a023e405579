title: More time to recover from each kick
source: Park 2020, Figure 15
caption:
  paper: Rössler, y from x. The start of the test for the first network.
  quick: Rössler, y from x. The test of the first network. The test has {task.n_test_steps} samples, and 10,000 at full scale.
size_in: [7.0, 3.8]
companion:
  title: The error of every network, by its time to recover
  caption:
    paper: Rössler, y from x, over the whole test.
    quick: Rössler, y from x. The test has {task.n_test_steps} samples, and 10,000 at full scale.
  size_in: [7.0, 2.6]
  layout: [c d]

studies:
  short:
    label: "$T_\\mathrm{res}$ = 1"
    set: {protocol: kuramoto_slips}
    seeds: {paper: 30, quick: 16, smoke: 4}
  long:
    label: "$T_\\mathrm{res}$ = 10"
    set: {protocol: kuramoto_slips}
    sweep:
      model.response_time: [10.0]   # paper; with ten readings, S_t is 1
    seeds: {paper: 30, quick: 8, smoke: 1}

every:
  lines:
    example: true
    x: {column: time, label: Time after training (model units)}
    y: {label: "$y$", limits: [-12, 12]}
    layers:
      - {y: target, label: "True", color: grey, width: 2.2, alpha: 0.6}
      - {y: output, label: Reconstructed, color: red, width: 0.8}
    legend: shared
  scatter:
    x: {column: seed, label: Seed}
    y: {label: RMSE, log: true, limits: [1.0e-5, 1.0e+6]}
    layers:
      - {y: rmse, label: No slip, color: red, width: 1.8, where: {slipped: 0}}
      - {y: rmse, label: Slipped, color: black, width: 1.8, where: {slipped: 1}}
    legend: shared

panels:
  a: {kind: lines, study: short, title: "$T_\\mathrm{res}$ = 1"}
  b: {kind: lines, study: long, title: "$T_\\mathrm{res}$ = 10"}
  c: {kind: scatter, study: short, title: "$T_\\mathrm{res}$ = 1"}
  d: {kind: scatter, study: long, title: "$T_\\mathrm{res}$ = 10"}

glossary:
  study: {values: {long: with ten time units to recover, short: with one time unit to recover}}

claims:
  - id: slips-go
    says: Fewer networks slip with ten time units to recover.
    check: {kind: compare, value: slipped, statistic: share, a: {study: long}, a_is: lower, b: {study: short}}
  - id: error-falls
    says: The error is lower with ten time units to recover.
    check: {kind: compare, value: rmse, statistic: geometric_mean, a: {study: long}, a_is: lower, b: {study: short}}
  - id: reconstruction-works
    says: With ten time units to recover, the whole series is reconstructed.
    check: {kind: each, study: long, value: relative_error, at_most: 0.1}
