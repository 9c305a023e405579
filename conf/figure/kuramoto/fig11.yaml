title: Reconstruction of the Kuramoto–Sivashinsky field against the number of inputs
source: Park 2020, Figure 11
caption: >-
  Median and quartiles over seeds. The inputs are evenly spaced. The stars are from the paper's Table 1. The ESN has
  {model.n_units of ESN} units and the RCK {model.n_units of RCK} oscillators, and both train on {task.n_train_steps} samples
  (paper: 3,000, 300 and 60,000).
size_in: [7.0, 2.9]
layout: [a b]

studies:
  inputs:
    set:
      task: observe
      task/signal: kuramoto_sivashinsky_coarse
      task/fit: pseudo_inverse
      task.n_train_steps: {paper: 60000, quick: 30000, smoke: 200}
      task.n_test_steps: {paper: 8000, quick: 4000, smoke: 100}
      task.fit.washout_steps: {paper: 500, smoke: 20}
      metric: [errors, phase_slips, sizes]
      metric.sizes.names: [n_inputs]
    conditions:   # as in Figure 10
      ESN:
        model: esn
        model.n_units: {paper: 3000, quick: 600, smoke: 100}
        model.spectral_radius: 0.9
        model.mean_degree: 60
        model.input_scale: 0.5
        model.bias: 0.0
        model.leak: 0.3
      RCK:
        model: kuramoto_thesis
        model.n_units: {paper: 300, quick: 60, smoke: 10}
        model.coupling: 2.2
    sweep:
      task.inputs:   # our choice, but for the paper's pair
        paper:
          - [1]
          - [1, 31]
          - [1, 17, 33, 49]
          - [1, 9, 17, 25, 33, 41, 49, 57]
          - [1, 5, 9, 13, 17, 21, 25, 29, 33, 37, 41, 45, 49, 53, 57, 61]
        smoke: [[1], [1, 31]]
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  a:
    kind: lines
    x: {column: n_inputs, label: "Inputs $M$", log: true, ticks: [1, 2, 4, 8, 16]}
    y: {label: Correlation, limits: [null, 1.03]}
    layers: {y: correlation, hue: condition, spread: quartiles}
    references: [{x: 2, y: 0.7574, label: ESN, color: blue}, {x: 2, y: 0.7943, label: RCK, color: red}]
    legend: shared
  b:
    kind: lines
    x: {column: n_inputs, label: "Inputs $M$", log: true, ticks: [1, 2, 4, 8, 16]}
    y: {label: Relative RMSE, log: true}
    layers: {y: relative_rmse, hue: condition, spread: quartiles}
    references: [{x: 2, y: 0.6535, label: ESN, color: blue}, {x: 2, y: 0.6052, label: RCK, color: red}]
    legend: shared

claims:
  - id: rck-worsens
    says: The more inputs the RCK has, the worse it does.
    check:
      - {kind: trend, value: correlation, where: {condition: RCK}, over: n_inputs, it: falls}
      - {kind: trend, value: relative_rmse, where: {condition: RCK}, over: n_inputs, it: rises}
