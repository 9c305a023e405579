title: The Kalman filter removes much of the noise
source: Yamada et al. 2025, Figure 6
caption: The traces are those of the first seed; the claims use all seeds. The dashed line is the clean input.
size_in: [7.0, 4.0]
layout: [a b, c d]

studies:
  example:
    set:
      model: esn_dense
      model.n_units: 10            # paper
      model.activation: identity   # paper
      task: denoise
      task.n_steps: {paper: 2000, smoke: 300}
      metric: [rrmse]
    conditions:
      Unfiltered: {task.filter: none}
      Filtered: {task.filter: kalman}
    first_seed:
      Unfiltered: {metric: [rrmse, traces], metric.traces.names: [target, training_input, test_input, output]}
      Filtered: {metric: [rrmse, traces], metric.traces.names: [target, training_input, test_input, output]}
    seeds: {paper: 50, smoke: 2}

every:
  panel:
    kind: lines
    example: true
    where: {condition: Filtered}
    x: {column: step, label: "Time $t$ (steps)"}
    y: {label: Amplitude, limits: [-5.5, 6.5]}

panels:
  a:
    title: "Training input $d_t^{(1)}$"
    layers:
      - {y: training_input, color: sky, width: 1.4}
      - {y: target, color: black, style: dashed, width: 0.7}
  b:
    title: "Test input $d_t^{(2)}$"
    layers:
      - {y: test_input, color: sky, width: 0.4}
      - {y: target, color: black, style: dashed, width: 0.7}
  c:
    title: Output before filtering
    where: {condition: Unfiltered}
    layers:
      - {y: output, color: orange, width: 0.4}
      - {y: target, color: black, style: dashed, width: 0.7}
    notes: {value: rrmse, text: "RRMSE {mean:.2f} (paper: 1.41)"}
  d:
    title: Output after filtering
    layers:
      - {y: output, color: orange, width: 0.4}
      - {y: target, color: black, style: dashed, width: 0.7}
    notes: {value: rrmse, text: "RRMSE {mean:.2f} (paper: 0.57)"}

glossary:
  condition: {values: {Unfiltered: before filtering, Filtered: after filtering}}

claims:
  - id: error-before-filtering
    statement: typical-trial
    says: In a typical trial the RRMSE is 1.41 before filtering.
    check: {kind: example, value: rrmse, where: {condition: Unfiltered}, paper_value: 1.41}
  - id: error-after-filtering
    statement: typical-trial
    says: In a typical trial the RRMSE is 0.57 after filtering.
    check: {kind: example, value: rrmse, where: {condition: Filtered}, paper_value: 0.57}
  - id: filtering-lowers-the-error
    says: Filtering lowers the RRMSE.
    check:
      kind: compare
      value: rrmse
      a: {where: {condition: Filtered}}
      a_is: lower
      b: {where: {condition: Unfiltered}}
