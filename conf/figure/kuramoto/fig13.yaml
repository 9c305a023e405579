title: Closed-loop prediction of x, after training with 1% noise
source: Park 2020, Figure 13
caption: The first seed's first trial. A prediction that diverges runs out of its panel.
size_in: [7.0, 4.2]
layout: [a b, c d]
companion:
  title: How long the prediction stays valid, without and with noise in training
  caption: The time until the error passes 0.4 s.d. of x, as the mean ± s.d. over seeds, with a dot for each. A Rössler trial ends at 150.
  size_in: [7.0, 2.6]
  layout: [e f]

every:
  study:
    conditions:
      ESN: {model: esn, model.n_units: {paper: 600, smoke: 40}}
      RCK: {model: kuramoto_thesis, model.n_units: {paper: 60, smoke: 6}}
    sweep: {task.input_noise: [0.0, 0.01]}   # paper
    seeds: {paper: 30, quick: 12, smoke: 1}
  lines:
    example: true
    x: {column: time, label: Time in closed loop (model units)}
    legend: shared
  bars:
    x: {column: task.input_noise, label: "Training noise $\\delta$"}
    y: Valid time (model units)
    layers: {y: valid_time, hue: condition}
    legend: shared
  compare:
    value: valid_time
    a: {where: {task.input_noise: 0.01}}
    b: {where: {task.input_noise: 0.0}}

studies:
  lorenz:
    set:
      protocol: kuramoto_closed_loop
      task/signal: lorenz_coarse
      task.n_test_steps: {paper: 120, smoke: 30}
  rossler:
    set:
      protocol: kuramoto_closed_loop
      task/signal: rossler_coarse
      task.n_test_steps: {paper: 1500, smoke: 30}
      metric.excerpt.n_samples: 200
      metric.excerpt.every: 5

panels:
  a:
    kind: lines
    title: Lorenz
    study: lorenz
    where: {condition: ESN, task.input_noise: 0.01}
    y: {label: "$x$", limits: [-25, 25]}
    layers:
      - {y: output, label: ESN, color: blue, width: 1.8, alpha: 0.6}
      - {y: target, label: "True", color: black, width: 0.6}
  b:
    kind: lines
    title: Lorenz
    study: lorenz
    where: {condition: RCK, task.input_noise: 0.01}
    y: {label: "$x$", limits: [-25, 25]}
    layers:
      - {y: output, label: RCK, color: red, width: 1.8, alpha: 0.6}
      - {y: target, label: "True", color: black, width: 0.6}
  c:
    kind: lines
    title: Rössler
    study: rossler
    where: {condition: ESN, task.input_noise: 0.01}
    y: {label: "$x$", limits: [-7, 9]}
    layers:
      - {y: output, label: ESN, color: blue, width: 1.8, alpha: 0.6}
      - {y: target, label: "True", color: black, width: 0.6}
  d:
    kind: lines
    title: Rössler
    study: rossler
    where: {condition: RCK, task.input_noise: 0.01}
    y: {label: "$x$", limits: [-7, 9]}
    layers:
      - {y: output, label: RCK, color: red, width: 1.8, alpha: 0.6}
      - {y: target, label: "True", color: black, width: 0.6}
  e: {kind: bars, title: Lorenz, study: lorenz}
  f: {kind: bars, title: Rössler, study: rossler}

glossary:
  study: {values: {lorenz: on Lorenz, rossler: on Rössler}}

claims:
  - id: noise-helps-on-rossler
    statement: noise-helps
    says: Noise lengthens the {}'s prediction of the Rössler system.
    for_each: {condition: [ESN, RCK]}
    check: {kind: compare, study: rossler, a_is: higher}
  - id: noise-helps-on-lorenz-rck
    statement: noise-helps
    says: Noise lengthens the RCK's prediction of the Lorenz system.
    check: {kind: compare, study: lorenz, where: {condition: RCK}, a_is: higher}
  - id: no-gain-on-lorenz-esn
    statement: noise-helps
    says: Noise does not lengthen the ESN's prediction of the Lorenz system.
    check: {kind: compare, study: lorenz, where: {condition: ESN}, a_is: lower, factor: 1.1}
  - id: stays-in-range
    says: With noise, no part of the {}'s prediction of the Rössler system is out of range.
    for_each: {condition: [ESN, RCK]}
    # Of the trial that is drawn. The true x spans −3.8 to 6.3, to which we add a tenth on each side.
    check:
      - {kind: each, study: rossler, value: output, where: {task.input_noise: 0.01}, reduce: {over: time, by: min}, at_least: -4.8}
      - {kind: each, study: rossler, value: output, where: {task.input_noise: 0.01}, reduce: {over: time, by: max}, at_most: 7.3}
