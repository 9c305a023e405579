# Figures 12 and 13 stand on the same cells, and differ in the noise that they draw.
size_in: [7.0, 4.4]
layout: [a b c, d e f]
width_ratios: [1, 1, 0.72]

define:
  loop: &loop
    task: predict
    task/fit: pseudo_inverse
    task.columns: [0]   # paper: x
    task.n_train_steps: {paper: 4000, smoke: 100}
    task.fit.washout_steps: {paper: 500, smoke: 20}
    task.n_trials: {paper: 10, quick: 3, smoke: 1}
    metric: [valid_time, excerpt]
  study: &study
    conditions:
      ESN: {model: esn, model.n_units: {paper: 600, smoke: 40}}
      RCK: {model: kuramoto_thesis, model.n_units: {paper: 60, smoke: 6}}
    sweep: {task.input_noise: [0.0, 0.01]}   # paper
    seeds: {paper: 30, quick: 12, smoke: 1}
  trace: &trace
    kind: lines
    example: true
    x: {column: time, label: Time in closed loop}
    legend: above
  truth: &truth {y: target, label: "True", color: grey, width: 1.6}
  esn: &esn [*truth, {y: output, label: ESN, color: blue, width: 0.8}]
  rck: &rck [*truth, {y: output, label: RCK, color: red, width: 0.8}]
  lorenz: &lorenz {<<: *trace, study: lorenz, title: Lorenz, y: {label: "$x$", limits: [-25, 25]}}
  rossler: &rossler {<<: *trace, study: rossler, title: Rössler, y: {label: "$x$", limits: [-7, 9]}}

studies:
  lorenz:
    <<: *study
    set:
      <<: *loop
      task/signal: lorenz_coarse
      task.n_test_steps: {paper: 120, smoke: 30}
  rossler:
    <<: *study
    set:
      <<: *loop
      task/signal: rossler_coarse
      task.n_test_steps: {paper: 1500, smoke: 30}
      metric.excerpt.n_samples: 200
      metric.excerpt.every: 5

panels:
  a: {<<: *lorenz, where: {condition: ESN}, layers: *esn}
  b: {<<: *lorenz, where: {condition: RCK}, layers: *rck}
  c: {kind: bars, study: lorenz, y: Valid time}
  d: {<<: *rossler, where: {condition: ESN}, layers: *esn}
  e: {<<: *rossler, where: {condition: RCK}, layers: *rck}
  f: {kind: bars, study: rossler, y: Valid time}
