title: Reconstructing the Kuramoto–Sivashinsky field from two of its points
source: Park 2020, Figure 10
caption: The start of the test, for the first seed. Points 1 and 31 are the inputs.
size_in: [7.0, 5.0]
layout: [a b, c d, e f]

studies:
  field:
    set: {protocol: kuramoto_field}
    conditions:   # all the paper's
      ESN:
        model: esn
        model.n_units: {paper: 3000, smoke: 100}
        model.spectral_radius: 0.9
        model.mean_degree: 60
        model.input_scale: 0.5
        model.bias: 0.0
        model.leak: 0.3
      RCK:
        model: kuramoto_thesis
        model.n_units: {paper: 300, smoke: 10}
        model.coupling: 2.2
    seeds: {paper: 10, quick: 3, smoke: 1}

every:
  panel:
    kind: heatmap
    example: true
    signed: true
    x: {column: time, label: Time after training (model units)}
    y: {column: channel, label: Grid point}
    color: {limits: [-3, 3]}

panels:
  a: {title: True field, where: {condition: ESN}, color: {column: target, label: "$y$"}, colorbar: false}
  b: {title: True field, where: {condition: RCK}, color: {column: target, label: "$y$"}}
  c: {title: ESN, where: {condition: ESN}, color: {column: output, label: "$\\hat y$"}, colorbar: false}
  d: {title: RCK, where: {condition: RCK}, color: {column: output, label: "$\\hat y$"}}
  e: {title: Error of the ESN, where: {condition: ESN}, color: {column: difference, label: "$\\hat y - y$"}, colorbar: false}
  f: {title: Error of the RCK, where: {condition: RCK}, color: {column: difference, label: "$\\hat y - y$"}}

claims:
  - id: rck-is-closer
    says: The RCK's reconstruction is closer to the true field than the ESN's.
    check: {kind: compare, value: relative_rmse, statistic: geometric_mean, a: {where: {condition: RCK}}, a_is: lower, b: {where: {condition: ESN}}}
