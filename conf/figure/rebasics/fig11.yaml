title: Timing capacity of the ring
source: Kawai, Park and Asada 2023, Figure 11
caption: >-
  Mean over networks. Capacity is the area under R² from {task.interval_s} s (paper: up to 120 s); an unusable network counts as 0
  in the claims. The rings have {model.n_units} units and {model.n_outputs} outputs (paper: 50,000 and 1,000).
size_in: [4.6, 3.4]

studies:
  grid:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, quick: 2500, smoke: 400}
      model.n_outputs: {paper: 1000, quick: 50, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: timing
      task.baseline: 0.0   # paper
      task.interval_s:   # our choice, within the paper's range
        paper: [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120]
        quick: [0.05, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6]
        smoke: [0.1, 0.2]
    sweep:
      model.n_neighbours: {paper: [10, 20, 30, 40], smoke: [10, 20, 40]}   # our choice
      model.g: {paper: [1.0, 1.2, 1.4, 1.6], smoke: [1.0, 1.2, 1.6]}       # our choice
    seeds: {paper: 20, quick: 3, smoke: 1}

panels:
  a:
    kind: heatmap
    x: {column: model.g, label: "Gain $g$"}
    y: {column: model.n_neighbours, label: "Neighbours $M$"}
    color: {column: capacity_s, label: Timing capacity (s)}
    number_format: {paper: .1f, quick: .2f}

every:
  check: {value: capacity_s, unusable_as: 0}

claims:
  - id: best-setting
    says: The timing capacity is greatest at M = 20 and g = 1.2.
    paper_value: M = 20, g = 1.2
    needs: {task.interval_s: 120}   # the paper defines the capacity up to 120 s
    check: {kind: best, at: {model.n_neighbours: 20, model.g: 1.2}}
  - id: low-at-low-gain
    says: The capacity is lower at g = 1.0, whatever M is.
    check:
      kind: compare
      a: {where: {model.g: 1.0}, reduce: {over: model.n_neighbours, by: max}}
      a_is: lower
      b: {where: {model.n_neighbours: 20, model.g: 1.2}}
  - id: low-in-the-high-corner
    says: The capacity is lower where M and g are both large.
    check:
      kind: compare
      a: {where: {model.n_neighbours: 40, model.g: 1.6}}
      a_is: lower
      b: {where: {model.n_neighbours: 20, model.g: 1.2}}
