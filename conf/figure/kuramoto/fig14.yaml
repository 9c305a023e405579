title: A phase slip, and the error that comes with it
source: Park 2020, Figure 14
caption:
  paper: Rössler, y from x. The first network that slips in the test, and the first that never does. Panel b draws every fourth sample.
  quick: Rössler, y from x. The first network that slips in the test, and the first that never does. Panel b draws every fourth sample. The test has {task.n_test_steps} samples, and 10,000 at full scale.
size_in: [7.0, 4.2]

studies:
  short:
    label: "$T_\\mathrm{res}$ = 1"
    set: {protocol: kuramoto_slips}
    seeds: {paper: 30, quick: 16, smoke: 4}

every:
  panel:
    kind: lines
    example: true
    x: {column: time, label: Time after training (model units), limits: [0, 200]}
    legend: above

panels:
  a:
    y: "Phase of the loosest\noscillator (turns)"
    layers:
      - {y: loosest_turns, label: A network that never slips, color: black, width: 0.8, where: {slipped: 0, time: {from: 0, to: 200}}}
      - {y: loosest_turns, label: One that slips, color: red, width: 0.8, where: {slipped_at_times: 1, time: {from: 0, to: 200}}}
  b:
    y: {label: "$y$", limits: [-12, 12]}
    layers:
      - {y: target, label: "True", color: grey, width: 2.2, alpha: 0.6, where: {slipped_at_times: 1}}
      - {y: output, label: "Reconstructed, by the network that slips", color: red, width: 0.8, where: {slipped_at_times: 1}}
    notes: {text: "{mean:.0%} of {n} networks slip", value: slipped, example: false}

glossary:
  slipped: {values: {1: in networks that slip, 0: in those that do not}}

claims:
  - id: error-is-at-the-slips
    says: The error appears where an oscillator slips.
    check: {kind: bound, value: error_near_slips, statistic: geometric_mean, where: {slipped_at_times: 1}, at_least: 1}
  - id: slipping-networks-do-worse
    says: A network that slips reconstructs worse than one that does not.
    check: {kind: compare, value: rmse, statistic: geometric_mean, a: {where: {slipped: 1}}, a_is: higher, b: {where: {slipped: 0}}}
