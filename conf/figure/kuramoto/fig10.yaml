defaults: [kuramoto/_field@_here_, _self_]

title: Reconstructing the Kuramoto–Sivashinsky field from two of its points
source: Park 2020, Figure 10
caption: The start of the test, for the first seed. Points 1 and 31 are the inputs.
size_in: [7.0, 5.0]
layout: [a b, c d, e f]

define:
  map: &map
    kind: heatmap
    example: true
    signed: true
    x: {column: time, label: Time after training}
    y: {column: channel, label: Grid point}
  target: &target {column: target, label: "$y$", limits: [-3, 3]}
  output: &output {column: output, label: "$\\hat y$", limits: [-3, 3]}
  difference: &difference {column: difference, label: "$\\hat y - y$", limits: [-3, 3]}

panels:
  a: {<<: *map, title: True field, where: {condition: ESN}, color: *target, colorbar: false}
  b: {<<: *map, title: True field, where: {condition: RCK}, color: *target}
  c: {<<: *map, title: ESN, where: {condition: ESN}, color: *output, colorbar: false}
  d: {<<: *map, title: RCK, where: {condition: RCK}, color: *output}
  e: {<<: *map, title: Error of the ESN, where: {condition: ESN}, color: *difference, colorbar: false}
  f: {<<: *map, title: Error of the RCK, where: {condition: RCK}, color: *difference}

claims:
  - id: rck-is-closer
    says: The RCK's reconstruction is closer to the true field than the ESN's.
    check: {kind: compare, value: relative_rmse, statistic: geometric_mean, a: {where: {condition: RCK}}, a_is: lower, b: {where: {condition: ESN}}}
