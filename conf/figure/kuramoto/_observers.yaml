# Figures 8 and 9 differ in the system and in the length of the test.
size_in: [7.0, 4.6]
layout: [a b, c c]
height_ratios: [1, 1.1]

studies:
  observers:
    set:
      task: observe
      task/fit: pseudo_inverse
      task.columns: [1]   # paper: y
      task.n_train_steps: {paper: 2600, smoke: 100}
      task.fit.washout_steps: {paper: 500, smoke: 20}
      metric: [errors, excerpt, phase_slips]
      metric.excerpt.n_samples: 200
    conditions:
      ESN: {model: esn, model.n_units: {paper: 400, smoke: 40}}
      RCK: {model: kuramoto_thesis, model.n_units: {paper: 60, smoke: 6}}
      Robust RCK (ours): {model: kuramoto, model.n_units: {paper: 60, smoke: 6}}
    seeds: {paper: 30, quick: 12, smoke: 1}

define:
  trace: &trace
    kind: lines
    example: true
    x: {column: time, label: Time after training}
    y: "$y$"
    legend: above
  truth: &truth {y: target, label: "True", color: grey, width: 2.6}

panels:
  a:
    <<: *trace
    title: ESN
    where: {condition: ESN}
    layers: [*truth, {y: output, label: Reconstructed, color: blue, width: 0.8}]
  b:
    <<: *trace
    title: RCK
    where: {condition: RCK, slipped: 0}
    layers: [*truth, {y: output, label: Reconstructed, color: red, width: 0.8}]
  c:
    kind: scatter
    x: {column: seed, label: Seed}
    y: {label: RMSE, log: true}
    layers:
      - {y: rmse, label: ESN, color: blue, width: 1.8, where: {condition: ESN}}
      - {y: rmse, label: "RCK, no slip", color: red, width: 1.8, where: {condition: RCK, slipped: 0}}
      - {y: rmse, label: "RCK, slipped", color: black, width: 1.8, where: {condition: RCK, slipped: 1}}
      - {y: rmse, label: Robust RCK (ours), color: green, width: 1.8, where: {condition: Robust RCK (ours)}}
    notes: {text: "{mean:.0%} of {n} RCKs slip", value: slipped, where: {condition: RCK}}
    legend: right
