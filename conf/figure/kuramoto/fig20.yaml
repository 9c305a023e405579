title: Reconstruction by single and by concatenated reservoirs
source: Park 2020, Figure 20
caption:
  paper: The error of y from x, as the median and quartiles over seeds.
  quick: The error of y from x, as the median and quartiles over seeds. The test has {task.n_test_steps} samples. Full scale has longer tests, more sizes, and the paper's 100 seeds.
size_in: [7.0, 4.8]
layout: [a b, c d]

every:
  study:
    set: {protocol: kuramoto_concatenation}
    seeds: {paper: 100, quick: 8, smoke: 1}
  panel:
    kind: lines
    x: {column: n_features, label: Features}
    y: {label: RMSE, log: true}
    layers: {y: rmse, hue: condition, spread: quartiles}
    legend: shared
  check:
    value: rmse
    statistic: geometric_mean
    reduce: {over: model.n_units, by: median}
    a: {where: {condition: Two concatenated}}
    b: {where: {condition: Single}}

studies:
  lorenz_rck:
    conditions:
      Single: {model: kuramoto_thesis}
      Two concatenated: {model: concatenation, model/part: kuramoto_thesis}
    sweep:
      model.n_units: {paper: [20, 40, 60, 80, 100], quick: [20, 60, 100], smoke: [8, 12]}   # our choice
  rossler_rck:
    conditions:
      Single: {model: kuramoto_thesis}
      Two concatenated: {model: concatenation, model/part: kuramoto_thesis}
    sweep:
      task/signal: [rossler_coarse]
      task.n_test_steps: {paper: [10000], quick: [1000], smoke: [30]}
      model.n_units: {paper: [20, 40, 60, 80, 100], quick: [20, 60, 100], smoke: [8, 12]}
  lorenz_esn:
    conditions:
      Single: {model: esn}
      Two concatenated: {model: concatenation, model/part: esn}
    sweep:
      model.n_units: {paper: [200, 400, 600, 800, 1000], quick: [200, 600, 1000], smoke: [60, 80]}
  rossler_esn:
    conditions:
      Single: {model: esn}
      Two concatenated: {model: concatenation, model/part: esn}
    sweep:
      task/signal: [rossler_coarse]
      task.n_test_steps: {paper: [10000], quick: [1000], smoke: [30]}
      model.n_units: {paper: [200, 400, 600, 800, 1000], quick: [200, 600, 1000], smoke: [60, 80]}

panels:
  a:
    title: Rössler, RCK
    study: rossler_rck
    y: {label: RMSE, log: true, limits: [1.0e-4, 1.0e+6]}
    layers:
      - {y: rmse, hue: condition, spread: quartiles}
      - {y: rmse, hue: condition, spread: minimum, style: dotted, label: "{}: the least", color: {Single: blue, Two concatenated: red}}
    notes: {text: "{mean:.0%} of these runs slip", value: slipped}
  b:
    title: Lorenz, RCK
    study: lorenz_rck
    notes: {text: "{mean:.0%} of these runs slip", value: slipped}
  c: {title: "Rössler, ESN", study: rossler_esn}
  d: {title: "Lorenz, ESN", study: lorenz_esn}

glossary:
  study:
    values: {lorenz_rck: of the RCK on Lorenz, rossler_rck: of the RCK on Rössler, lorenz_esn: of the ESN on Lorenz, rossler_esn: of the ESN on Rössler}
  condition: {values: {Single: for a single one, Two concatenated: for two concatenated}}

claims:
  - id: helps-rck-on-lorenz
    says: Concatenation lowers the RCK's error on the Lorenz system.
    check: {kind: compare, study: lorenz_rck, a_is: lower}
  - id: lowers-least-rck-error-on-rossler
    says: On the Rössler system the RCK is unstable, but concatenation lowers its least error.
    check:
      kind: compare
      study: rossler_rck
      reduce: {over: model.n_units, by: min}
      statistic: minimum
      quantity: RMSE (of the RCK on Rössler, over all sizes and networks)
      a_is: lower
  - id: no-difference-for-esn-on-lorenz
    statement: no-difference-for-esn
    says: Concatenation makes no difference to the ESN on the Lorenz system.
    check: {kind: similar, study: lorenz_esn}
  - id: no-difference-for-esn-on-rossler
    statement: no-difference-for-esn
    says: Concatenation makes no difference to the ESN on the Rössler system.
    check: {kind: similar, study: rossler_esn}
