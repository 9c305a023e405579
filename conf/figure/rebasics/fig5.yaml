title: Orthogonality over locality and gain
source: Kawai, Park and Asada 2023, Figure 5
caption: >-
  Mean over networks, and over all pairs of output units. Lower is more orthogonal. The rings have {model.n_units} units and
  {model.n_outputs} outputs (paper: 50,000 and 1,000).
size_in: [4.6, 3.4]

studies:
  grid:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, quick: 5000, smoke: 400}
      model.n_outputs: {paper: 1000, quick: 100, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: free_run
      task.window_ms: {paper: [1000, 10000], smoke: [100, 400]}
    sweep:
      model.n_neighbours: {paper: [10, 20, 30, 40, 160], smoke: [10, 20, 160]}   # our choice
      model.g: {paper: [1.0, 1.2, 1.4, 1.6], smoke: [1.0, 1.2, 1.6]}       # our choice
    seeds: {paper: 20, quick: 3, smoke: 1}

panels:
  a:
    kind: heatmap
    x: {column: model.g, label: "Gain $g$"}
    y: {column: model.n_neighbours, label: "Neighbours $M$"}
    color: {column: inner_product, label: Mean absolute inner product}

claims:
  - id: low-corner
    statement: two-regions
    says: Activity is more orthogonal where M and g are both low than in the middle of the grid.
    check:
      kind: compare
      value: inner_product
      a: {where: {model.n_neighbours: 10, model.g: 1.0}}
      a_is: lower
      b: {where: {model.n_neighbours: 20, model.g: 1.2}}   # our reading: the paper's standard ring
  - id: high-corner
    statement: two-regions
    says: Activity is more orthogonal where M and g are both high than in the middle of the grid.
    no_vote: we extended the grid to M = 160 after the claim had failed at M = 40
    check:
      kind: compare
      value: inner_product
      a: {where: {model.n_neighbours: 160, model.g: 1.6}}
      a_is: lower
      b: {where: {model.n_neighbours: 20, model.g: 1.2}}
