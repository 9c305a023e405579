# A figure without a `source` is your own study, and its claims are your hypotheses.
title: Memory of a reservoir against the symmetry of its wiring
caption: Echo state networks of {model.n_units} units; mean ± s.d. over seeds.
layout: [a b]
size_in: [7, 2.8]

studies:
  memory:
    set:
      model: symmetric_esn
      model.n_units: 50
      model.spectral_radius: 0.9
      model.input_scale: 0.1
      model.bias: 0
      task: capacity
      task.n_delays: [80]
      task.n_steps: {paper: 5000, smoke: 500}   # profile=paper is the full size
      metric: memory_capacity
    sweep:
      model.symmetry: [0, 0.25, 0.5, 1]
    seeds: {paper: 10, quick: 3, smoke: 1}

glossary:
  model.symmetry: {words: symmetry}

panels:
  a:
    kind: lines
    x: {column: model.symmetry, label: Symmetry}
    y: {label: Memory capacity}
    layers: {y: memory_capacity}
  b:
    kind: lines
    x: {column: delay, label: Delay (steps)}
    y: {label: "Recall, $r^2$"}
    layers: {y: memory_by_delay, hue: model.symmetry}
    legend_title: Symmetry

claims:
  - id: symmetric-remembers-less
    says: A symmetric network remembers less than a random one.
    check:
      kind: compare
      value: memory_capacity
      a: {where: {model.symmetry: 1}}
      a_is: lower
      b: {where: {model.symmetry: 0}}
  - id: memory-falls
    says: Memory falls as the symmetry rises.
    check: {kind: trend, value: memory_capacity, over: model.symmetry, it: falls}
