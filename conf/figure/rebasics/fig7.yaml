title: Peak frequencies of the output units
source: Kawai, Park and Asada 2023, Figure 7
caption:
  paper: Rings with M = {model.n_neighbours}, from 1 to 10 s, in bins of 0.5 Hz. Mean ± s.d. over networks.
  smoke: Tiny rings.
size_in: [5.0, 3.2]

studies:
  gain:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: free_run
      task.window_ms: {paper: [1000, 10000], smoke: [100, 400]}
    sweep:
      model.g: [1.0, 1.2]   # paper
    seeds: {paper: 20, quick: 5, smoke: 1}

panels:
  a:
    kind: lines
    x: {column: peak_hz, label: Peak frequency (Hz), limits: [0, 20]}
    y: {label: Share of output units, limits: [0, null]}
    layers:
      - {y: peak_share, where: {model.g: 1.0}, color: orange, label: "$g$ = 1.0"}
      - {y: peak_share, where: {model.g: 1.2}, color: sky, label: "$g$ = 1.2"}

claims:
  - id: lower-peaks
    statement: low-gain-is-slow
    says: The peak frequencies are lower at g = 1.0 than at 1.2.
    check: {kind: compare, value: peak_mean_hz, a: {where: {model.g: 1.0}}, a_is: lower, b: {where: {model.g: 1.2}}}
  - id: less-varied
    statement: low-gain-is-slow
    says: The peak frequencies vary less at g = 1.0 than at 1.2.
    check: {kind: compare, value: peak_std_hz, a: {where: {model.g: 1.0}}, a_is: lower, b: {where: {model.g: 1.2}}}
