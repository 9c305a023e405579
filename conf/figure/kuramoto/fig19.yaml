title: A polynomial of the Mackey–Glass series, averaged over m steps
source: Park 2020, Figure 19
caption:
  paper: Median and quartiles over seeds. The parts share {model.n_units} oscillators.
  quick: Median and quartiles over seeds. The parts share {model.n_units} oscillators, and train on {task.n_train_steps} samples; full scale has 500 and 10,000.
size_in: [5.0, 3.0]
companion:
  title: The same task with our robust RCK
  caption:
    paper: Median and quartiles over seeds. The parts share {model.n_units} oscillators.
    quick: Median and quartiles over seeds. The parts share {model.n_units} oscillators, and train on {task.n_train_steps} samples; full scale has 500 and 10,000.
  size_in: [5.0, 3.0]
  layout: [b]

studies:
  parts:
    set:
      model: concatenation
      model.n_units: {paper: 500, quick: 100, smoke: 20}
      task: polynomial
      task/fit: pseudo_inverse
      task.n_train_steps: {paper: 10000, quick: 3000, smoke: 100}   # our choice
      task.n_test_steps: {paper: 1000, smoke: 30}
      task.fit.washout_steps: {paper: 500, smoke: 20}
    conditions:
      RCK: {model/part: kuramoto_thesis}
      Robust RCK: {model/part: kuramoto}
    sweep:
      model.n_parts: [1, 2, 5]   # paper
    seeds: {paper: 20, quick: 6, smoke: 1}

every:
  panel:
    kind: lines
    x: {column: task.windows, label: "Window $m$ (steps)", ticks: [1, 5, 10, 15, 20]}
    y: {label: MSE, log: true}
    layers: {y: mse, hue: model.n_parts, spread: quartiles}
    legend: right
    legend_title: Parts

panels:
  a: {where: {condition: RCK}}
  b: {where: {condition: Robust RCK}}

claims:
  - id: more-parts-are-better
    says: The more RCKs are concatenated, the lower the error.
    check:
      kind: trend
      value: mse
      where: {condition: RCK}
      reduce: {over: task.windows, by: median}
      over: model.n_parts
      it: falls
