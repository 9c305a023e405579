title: A pulse brings two runs together
source: Kawai, Park and Asada 2023, Figure 3
caption:
  paper: Five active units of the first network, from two initial states. The grey band is the pulse.
  smoke: A tiny ring.
size_in: [7.0, 3.6]
companion:
  title: The spread between the two runs
  caption:
    paper: The s.d. between the two runs, as a root mean square over all active units; mean ± s.d. over networks. The grey band is the pulse.
    smoke: A tiny ring.
  size_in: [7.0, 2.0]
  layout: [b]

studies:
  runs:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      model.lead_in_ms: {paper: 2050, smoke: 250}   # paper
      task: free_run
      task.window_ms: {paper: [1000, 3000], smoke: [100, 300]}   # our choice
      task.n_trials: 2         # paper
      task.n_traced_units: 5   # paper
      task.distances: [1]
      metric: [converged_share, traces]
      metric.traces.names: [activity, trial_spread]
    seeds: {paper: 20, quick: 5, smoke: 1}
  cycles:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: free_run
      task.window_ms: {paper: [5000, 10000], smoke: [100, 400]}   # the paper judges activity from 5 s on
      task.distances: [1]
      metric: periodicity
      metric.periodicity.min_lag_s: {paper: 1.0, smoke: 0.1}
    seeds: {paper: 20, quick: 5, smoke: 1}

every:
  panel:
    kind: lines
    study: runs
    x: {column: time_s, label: Time (s), limits: {paper: [-2.05, 3], smoke: [-0.25, 0.3]}}
    references: {x: [-0.05, 0], label: ""}   # the pulse

panels:
  a:
    example: true
    stack: 2.1
    y: Rates of five units (each within ±1)
    layers:
      - {y: activity, where: {trial: 0}, each: unit, color: black, width: 1.1, label: Run 1}
      - {y: activity, where: {trial: 1}, each: unit, color: green, width: 0.7, label: Run 2}
    legend: above
  b:
    y: {label: Spread between runs, limits: [0, null]}
    layers: {y: trial_spread, color: blue}
    legend: none
    notes: {text: "Converged units: {mean:.1%} (paper: 44%)", value: converged_share}

claims:
  - id: pulse-synchronises
    says: The pulse brings runs from different initial states together.
    check:
      kind: compare
      study: runs
      value: trial_spread
      reduce: {over: time_s, by: mean}
      quantity: spread between runs
      a: {where: {time_s: {from: 0}}, label: after the pulse}
      b: {where: {time_s: {from: -1.05, to: -0.05}}, label: in the second before it}
      a_is: lower
  - id: converged-share
    says: 44% of the 50,000 units converge to a fixed point.
    needs: {model.n_units: 50000}
    no_vote: this value chose our reading of M
    check: {kind: score, study: runs, value: converged_share, paper_value: 0.44}
  - id: limit-cycles
    says: The units that do not converge run on limit cycles.
    needs: {model.n_units: 50000}
    # The paper shows five units, and says this of the rest. Our reading: most of them repeat themselves.
    check: {kind: bound, study: cycles, value: periodic_share, at_least: 0.5}
