title: A readout learns the input online, without seeing it
source: Yamada et al. 2025, Figure 2
caption: Lines and bands in c and d are the mean ± s.d. over seeds; b is the first seed.
size_in: [7.0, 5.6]

studies:
  online:
    set:
      model: esn_dense
      task: reconstruct
      metric: [rrmse, traces]
      metric.rrmse.window_steps: 100   # our choice
      metric.traces.names: [output, update_size]
    first_seed:
      online: {metric.traces.names: [target, states, output, update_size]}
    seeds: {paper: 10, smoke: 2}

every:
  panel: {kind: lines, x: {column: step, limits: [0, 1200]}}

panels:
  a:
    title: Input
    y: "$d_t$"
    layers: {y: target, example: true, color: black, width: 1}
  b:
    title: Reservoir states
    y: "$r_t$"
    layers: {y: states, example: true, each: unit, width: 0.4}
  c:
    title: Output
    y: "$(W_\\mathcal{R})_t\\, r_t$"
    legend: above
    layers:
      - {y: output, label: Output, color: red}
      - {y: target, label: Input, example: true, color: black, style: dashed, width: 0.8}
  d:
    title: Size of the readout's updates
    x: {label: "Time $t$ (steps)"}
    y: "$\\|\\Delta W_\\mathcal{R}\\|_F$"
    layers: {y: update_size, color: black, width: 0.8}

claims:
  - id: error-falls
    says: The output approaches the input as learning goes on.
    check:
      kind: compare
      value: rrmse_by_window
      a: {where: {window_end: 1200}}
      a_is: lower
      b: {where: {window_end: 100}}
  - id: updates-become-small
    says: After step 400 the readout hardly changes, although the input does.
    check:
      kind: compare
      value: update_size
      reduce: {over: step, by: mean}
      a: {where: {step: {from: 401}}}
      a_is: lower
      factor: 0.3333333333   # our reading of "minimal adjustment"
      b: {where: {step: {to: 400}}}
