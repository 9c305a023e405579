title: Motor timing by four kinds of network
source: Kawai, Park and Asada 2023, Figure 10
caption: >-
  Mean ± s.d. over networks. The comparisons use the area under each curve, from {task.interval_s of networks} s (paper: up to 120
  s). The ring has {model.n_units of Ring} units and {model.n_outputs of Ring} outputs (paper: 50,000 and 1,000), and the other
  two reBASICS are scaled alike.
size_in: [5.6, 3.4]

studies:
  networks:
    set:
      task: timing
      task.baseline: 0.0   # paper
      task.interval_s:   # our choice, within the paper's range
        paper: [1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120]
        quick: [0.1, 0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12]
        smoke: [0.1, 0.2]
    conditions:
      Modular:
        model: rebasics_modular
        model.n_units: {paper: 50000, quick: 5000, smoke: 400}
        model.n_outputs: {paper: 1000, quick: 100, smoke: 20}
        model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      Ring:
        model: rebasics_1d
        model.n_units: {paper: 50000, quick: 5000, smoke: 400}
        model.n_outputs: {paper: 1000, quick: 100, smoke: 20}
        model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      Torus:
        model: rebasics_2d
        model.n_units: {paper: 52900, quick: 5329, smoke: 400}
        model.n_outputs: {paper: 1000, quick: 100, smoke: 20}
        model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      ESN: {model: rebasics_esn, model.n_units: {paper: 1000, smoke: 50}}
    seeds: {paper: 20, quick: 3, smoke: 1}
  larger_esn:
    set:
      model: rebasics_esn
      model.n_units: {paper: 10000, smoke: 100}   # our choice: the paper names no size
      model.n_outputs: {paper: 1000, smoke: 20}
      task: timing
      task.baseline: 0.0
      task.interval_s: {paper: 10, smoke: 0.2}
    seeds: {paper: 20, quick: 3, smoke: 1}

panels:
  a:
    kind: lines
    study: networks
    x: {column: task.interval_s, label: Interval (s)}
    y: {label: "$R^2$", limits: [-0.03, 1.03]}
    layers:
      - {y: r_squared, where: {condition: Modular}, color: black, label: Modular}
      - {y: r_squared, where: {condition: Ring}, color: green, label: "Ring (1-D)"}
      - {y: r_squared, where: {condition: Torus}, color: orange, label: "Torus (2-D, $M$ = 4)"}
      - {y: r_squared, where: {condition: ESN}, color: grey, label: Random ESN}
    references:
      paper: [{x: 60, y: 0.5, label: ring, color: green}, {x: 120, y: 0.25, label: "", color: green}]
      quick: []
    legend: right

claims:
  - id: one-minute
    statement: ring-scores
    says: The ring reaches R² = 0.50 at 60 s.
    needs: {task.interval_s: 60}
    check: {kind: score, study: networks, value: r_squared, where: {condition: Ring, task.interval_s: 60}, paper_value: 0.5}
  - id: two-minutes
    statement: ring-scores
    says: The ring reaches R² = 0.25 at 120 s.
    needs: {task.interval_s: 120}
    check: {kind: score, study: networks, value: r_squared, where: {condition: Ring, task.interval_s: 120}, paper_value: 0.25}
  - id: modular-beats-ring
    says: The modular network times better than the ring.
    check: {kind: compare, study: networks, value: capacity_s, a: {where: {condition: Modular}}, a_is: higher, b: {where: {condition: Ring}}}
  - id: ring-beats-torus
    says: The ring times better than the torus.
    check: {kind: compare, study: networks, value: capacity_s, a: {where: {condition: Ring}}, a_is: higher, b: {where: {condition: Torus}}}
  - id: torus-beats-esn
    says: The torus times better than the random ESN.
    check: {kind: compare, study: networks, value: capacity_s, a: {where: {condition: Torus}}, a_is: higher, b: {where: {condition: ESN}}}
  - id: esn-fails
    says: The random ESN fails at timing.
    # Our reading of "faltered": R² is below 0.1 at 10 s, the interval of Figure 9.
    check: {kind: bound, study: networks, value: r_squared, where: {condition: ESN, task.interval_s: 10}, at_most: 0.1}
  - id: larger-esn-fails
    says: A larger random ESN fails too.
    check: {kind: bound, study: larger_esn, value: r_squared, where: {model.n_units: 10000, task.interval_s: 10}, at_most: 0.1}
