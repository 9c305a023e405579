title: Relative error by the natural frequency of the kicked oscillator
source: Park 2020, Table 2
caption:
  paper: Rössler, y from x; our error is the median over seeds. Every network has these ten frequencies. The paper's values are of one network.
  quick: Rössler, y from x; our error is the median over seeds. Every network has these ten frequencies. The paper's values are of one network. The test has {task.n_test_steps} samples, and 10,000 at full scale.
size_in: [7.0, 3.1]

studies:
  kicked:
    set:
      model: kuramoto_thesis
      model.n_units: {paper: 60, smoke: 12}
      model.given_frequencies: &printed [-2.1384, -1.9330, -1.7947, -0.8396, -0.0825, 0.1001, 0.1240, 0.1873, 0.8351, 1.7119]
      task: observe
      task/signal: rossler_coarse   # our reading, from Figure 15
      task/fit: pseudo_inverse
      task.columns: [1]
      task.n_train_steps: {paper: 2600, smoke: 100}
      task.n_test_steps: {paper: 10000, quick: 2000, smoke: 30}
      task.fit.washout_steps: {paper: 500, smoke: 10}
      metric: [errors, phase_slips]
    sweep:
      model.kicked_frequency: *printed
    seeds: {paper: 30, quick: 9, smoke: 1}

panels:
  table:
    kind: table
    header: "Frequency $\\omega$"
    label_width: 0.15
    columns:
      - {label: Error, value: relative_error, statistic: median}
      - {label: Least, value: relative_error, statistic: min}
      - {label: Greatest, value: relative_error, statistic: max}
      - {label: Share that slips, value: slipped}
    rows:
      - {label: "−2.1384", where: {model.kicked_frequency: -2.1384}, paper: 6.2758e+4}
      - {label: "−1.9330", where: {model.kicked_frequency: -1.9330}, paper: 6.7e-3}
      - {label: "−1.7947", where: {model.kicked_frequency: -1.7947}, paper: 9.7604e-5}
      - {label: "−0.8396", where: {model.kicked_frequency: -0.8396}, paper: 5.3863e-6}
      - {label: "−0.0825", where: {model.kicked_frequency: -0.0825}, paper: 1.8278e+3}
      - {label: "0.1001", where: {model.kicked_frequency: 0.1001}, paper: 7.356910e+2}
      - {label: "0.1240", where: {model.kicked_frequency: 0.1240}, paper: 2.1355e+7}
      - {label: "0.1873", where: {model.kicked_frequency: 0.1873}, paper: 8.9962e-7}
      - {label: "0.8351", where: {model.kicked_frequency: 0.8351}, paper: 1.1517e-5}
      - {label: "1.7119", where: {model.kicked_frequency: 1.7119}, paper: 1.3873e-4}

every:
  example: {value: relative_error, spans_decades: true}

claims:
  - id: best-frequency
    statement: table2
    says: The error is least at a frequency of 0.1873.
    paper_value: 0.1873
    check: {kind: best, value: relative_error, statistic: geometric_mean, goal: lowest, at: {model.kicked_frequency: 0.1873}}
  - id: error-at--2.1384
    statement: table2
    says: The relative error is 6.2758e+4 at a frequency of -2.1384.
    check: {kind: example, where: {model.kicked_frequency: -2.1384}, paper_value: 6.2758e+4}
  - id: error-at--1.9330
    statement: table2
    says: The relative error is 6.7e-3 at a frequency of -1.9330.
    check: {kind: example, where: {model.kicked_frequency: -1.9330}, paper_value: 6.7e-3}
  - id: error-at--1.7947
    statement: table2
    says: The relative error is 9.7604e-5 at a frequency of -1.7947.
    check: {kind: example, where: {model.kicked_frequency: -1.7947}, paper_value: 9.7604e-5}
  - id: error-at--0.8396
    statement: table2
    says: The relative error is 5.3863e-6 at a frequency of -0.8396.
    check: {kind: example, where: {model.kicked_frequency: -0.8396}, paper_value: 5.3863e-6}
  - id: error-at--0.0825
    statement: table2
    says: The relative error is 1.8278e+3 at a frequency of -0.0825.
    check: {kind: example, where: {model.kicked_frequency: -0.0825}, paper_value: 1.8278e+3}
  - id: error-at-0.1001
    statement: table2
    says: The relative error is 7.356910e+2 at a frequency of 0.1001.
    check: {kind: example, where: {model.kicked_frequency: 0.1001}, paper_value: 7.356910e+2}
  - id: error-at-0.1240
    statement: table2
    says: The relative error is 2.1355e+7 at a frequency of 0.1240.
    check: {kind: example, where: {model.kicked_frequency: 0.1240}, paper_value: 2.1355e+7}
  - id: error-at-0.1873
    statement: table2
    says: The relative error is 8.9962e-7 at a frequency of 0.1873.
    check: {kind: example, where: {model.kicked_frequency: 0.1873}, paper_value: 8.9962e-7}
  - id: error-at-0.8351
    statement: table2
    says: The relative error is 1.1517e-5 at a frequency of 0.8351.
    check: {kind: example, where: {model.kicked_frequency: 0.8351}, paper_value: 1.1517e-5}
  - id: error-at-1.7119
    statement: table2
    says: The relative error is 1.3873e-4 at a frequency of 1.7119.
    check: {kind: example, where: {model.kicked_frequency: 1.7119}, paper_value: 1.3873e-4}
