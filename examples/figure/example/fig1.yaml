# A sixth paper is a folder of such files. Its name, here "example", is the paper's key.
title: Short-term memory of a ring and of a random network
source: Rodan and Tiňo 2011, in outline
caption: Mean ± s.d. over seeds.
size_in: [4.5, 2.8]

studies:
  memory:
    set:
      task: recall
      model.n_units: 40
      model.input_scale: 0.1
      task.n_steps: {paper: 4000, smoke: 300}   # a profile that is left out takes the next larger
    conditions:
      Ring: {model: cycle}
      Random: {model: esn, model.spectral_radius: 0.9, model.bias: 0}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  curve:
    kind: lines
    x: {column: delay, label: Delay (steps)}
    y: {label: "Recall, $r^2$"}
    layers: {y: recall, hue: condition}

claims:
  - id: bounded-by-size
    says: The memory capacity cannot exceed the number of units.
    check: {kind: bound, value: memory, where: {condition: Ring}, at_most: 40}
  - id: ring-keeps-up
    says: A ring remembers as much as a random network.
    check:
      {kind: similar, value: memory, a: {where: {condition: Ring}}, b: {where: {condition: Random}}}
