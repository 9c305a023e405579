title: Timing capacity of the torus
source: Kawai, Park and Asada 2023, Figure 13
caption: >-
  Mean ± s.d. over networks. Capacity is the area under R² from {task.interval_s} s (paper: up to 120 s); an unusable network
  counts as 0. The tori have {model.n_units} units and {model.n_outputs} outputs (paper: 52,900 and 1,000).
size_in: [4.6, 3.2]

studies:
  grid:
    set:
      model: rebasics_2d
      model.n_units: {paper: 52900, quick: 2601, smoke: 400}
      model.n_outputs: {paper: 1000, quick: 50, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: timing
      task.baseline: 0.0   # paper
      task.interval_s:   # our choice, within the paper's range
        paper: [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120]
        quick: [0.05, 0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6]
        smoke: [0.1, 0.2]
    sweep:
      model.n_neighbours: [4, 8, 12]   # paper
      model.g: {paper: [1.0, 1.2, 1.4, 1.6], smoke: [1.0, 1.2, 1.6]}   # our choice
    seeds: {paper: 20, quick: 3, smoke: 1}

panels:
  a:
    kind: lines
    unusable_as: 0
    x: {column: model.g, label: "Gain $g$", ticks: [1.0, 1.2, 1.4, 1.6]}
    y: {label: Timing capacity (s), limits: [0, null]}
    layers:
      - {y: capacity_s, where: {model.n_neighbours: 4}, color: green, label: "$M$ = 4"}
      - {y: capacity_s, where: {model.n_neighbours: 8}, color: black, label: "$M$ = 8"}
      - {y: capacity_s, where: {model.n_neighbours: 12}, color: orange, label: "$M$ = 12"}
    legend: above

claims:
  - id: best-setting
    says: The timing capacity is greatest at M = 4 and g = 1.2.
    paper_value: M = 4, g = 1.2
    needs: {task.interval_s: 120}   # the paper defines the capacity up to 120 s
    check: {kind: best, value: capacity_s, unusable_as: 0, at: {model.n_neighbours: 4, model.g: 1.2}}
