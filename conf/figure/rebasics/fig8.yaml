title: Power spectra of the output units
source: Kawai, Park and Asada 2023, Figure 8
caption:
  paper: Rings with g = {model.g}, from 1 to 10 s. Mean over output units and networks.
  smoke: Tiny rings.
size_in: [5.0, 3.2]
companion:
  title: Power at high frequencies
  caption: {paper: "Rings with g = {model.g}. Mean ± s.d. over networks, with a dot for each.", smoke: Tiny rings.}
  size_in: [4.0, 2.8]
  layout: [b]

studies:
  locality:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: free_run
      task.window_ms: {paper: [1000, 10000], smoke: [100, 400]}
    sweep:
      model.n_neighbours: [10, 20, 30, 40]   # our choice
    seeds: {paper: 20, quick: 5, smoke: 1}

panels:
  a:
    kind: lines
    x: {column: frequency_hz, label: Frequency (Hz), limits: [0, 20]}
    y: {label: Power density (1/Hz), log: true}
    layers: {y: power, hue: model.n_neighbours, label: "$M$ = {}", spread: none, width: 0.9}
    legend: lower left
  b:
    kind: bars
    x: {column: model.n_neighbours, label: "Neighbours $M$"}
    y: Power from 5 Hz up
    layers: {y: high_frequency_power, hue: model.n_neighbours}
    legend: none

claims:
  - id: small-m-lacks-high-frequencies
    says: A small M gives less power at high frequencies than a large one.
    # Our reading of "high": from 5 Hz, which is about the mean peak frequency of the standard ring.
    check:
      kind: compare
      value: high_frequency_power
      a: {where: {model.n_neighbours: 10}}
      b: {where: {model.n_neighbours: 40}}
      a_is: lower
