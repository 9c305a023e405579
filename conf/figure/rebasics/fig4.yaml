title: Orthogonality against the distance between units
source: Kawai, Park and Asada 2023, Figure 4
caption:
  paper: Mean ± s.d. over networks, of all pairs of active units at each distance, from 1 to 10 s.
  smoke: A tiny ring.
size_in: [5.0, 3.2]
companion:
  title: The same with the converged units
  caption: {paper: "Mean ± s.d. over networks. The claims use the active units.", smoke: A tiny ring.}
  size_in: [5.0, 2.8]
  layout: [b]

studies:
  ring:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: free_run
      task.window_ms: {paper: [1000, 10000], smoke: [100, 400]}
    seeds: {paper: 20, quick: 5, smoke: 1}

every:
  panel:
    kind: lines
    x: {column: distance, label: Distance between units}
    y: {label: Mean absolute inner product, limits: [0, 1]}
    references: [{y: 0.7, label: adjacent, color: green}, {y: 0.37, label: not neighbours, color: green}]
    legend: shared

panels:
  a:
    layers: {y: inner_product_by_distance, where: {units: active}, color: green, label: Active units}
  b:
    layers:
      - {y: inner_product_by_distance, where: {units: active}, color: green, label: Active units}
      - {y: inner_product_by_distance, where: {units: all}, color: grey, label: "All units, converged ones too"}

claims:
  - id: adjacent
    says: The inner product of adjacent units is about 0.7.
    check: {kind: score, value: inner_product_by_distance, where: {units: active, distance: 1}, paper_value: 0.7}
  - id: short-distances
    says: Even at short distances, the inner product of units that are not neighbours is about 0.37.
    # The paper names no distance. Our reading: from just beyond the reach of 10 to three times that.
    check:
      kind: score
      value: inner_product_by_distance
      where: {units: active, distance: {from: 11, to: 30}}
      reduce: {over: distance, by: mean}
      paper_value: 0.37
  - id: further-off
    statement: short-distances
    says: The inner product of units further off is about 0.37.
    check:
      kind: score
      value: inner_product_by_distance
      where: {units: active, distance: {from: 100, to: 200}}
      reduce: {over: distance, by: mean}
      paper_value: 0.37
  - id: never-zero
    says: Even at long distances, the inner product does not approach 0.
    # Pairs of output units lie a quarter of the ring apart on average. Our reading of the bound.
    check: {kind: bound, value: inner_product, at_least: 0.1}
