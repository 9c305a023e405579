title: Reconstruction of the Kuramoto–Sivashinsky field from M = 2 points
source: Park 2020, Table 1
caption: Means over seeds.
size_in: [6.0, 1.6]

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

panels:
  table:
    kind: table
    label_width: 0.19
    significant_digits: 4
    columns:
      - {label: ESN, where: {condition: ESN}}
      - {label: RCK, where: {condition: RCK}}
    rows:
      - {label: Correlation, value: correlation, paper: [0.7574, 0.7943]}
      - {label: Relative RMSE, value: relative_rmse, paper: [0.6535, 0.6052]}

claims:
  - id: esn-correlation
    statement: table1
    says: The ESN's correlation is 0.7574.
    check: {kind: score, value: correlation, where: {condition: ESN}, paper_value: 0.7574}
  - id: rck-correlation
    statement: table1
    says: The RCK's correlation is 0.7943.
    check: {kind: score, value: correlation, where: {condition: RCK}, paper_value: 0.7943}
  - id: esn-rmse
    statement: table1
    says: The ESN's relative RMSE is 0.6535.
    check: {kind: example, value: relative_rmse, where: {condition: ESN}, paper_value: 0.6535}
  - id: rck-rmse
    statement: table1
    says: The RCK's relative RMSE is 0.6052.
    check: {kind: example, value: relative_rmse, where: {condition: RCK}, paper_value: 0.6052}
  - id: rck-correlates-better
    statement: table1
    says: The RCK has the higher correlation.
    check: {kind: compare, value: correlation, a: {where: {condition: RCK}}, a_is: higher, b: {where: {condition: ESN}}}
