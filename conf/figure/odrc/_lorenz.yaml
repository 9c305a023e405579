# One model, `define.model`, on the Lorenz series: its course, its orbit and its return map.
studies:
  example:
    set: ${figure.define.lorenz_example}
    conditions: {Lorenz: "${figure.define.model}"}
    seeds: 1
  lorenz:
    set: ${figure.define.lorenz}
    conditions: {Lorenz: "${figure.define.model}"}
    first_seed: {Lorenz: "${figure.define.lorenz_example}"}
    seeds: ${figure.define.seeds}

define:
  channel: &channel {kind: lines, study: example, layers: "${figure.define.course}", legend: none, x: {column: time_s}}

panels:
  lorenz_x: {<<: *channel, where: {channel: 0}, y: $x$, legend: above}
  lorenz_y: {<<: *channel, where: {channel: 1}, y: $y$}
  lorenz_z: {<<: *channel, where: {channel: 2}, y: $z$, x: {column: time_s, label: Time (s)}}
  orbit: {kind: orbit, study: example, time: time_s, layers: "${figure.define.orbit}"}
  return_map:
    kind: scatter
    study: example
    x: {column: maximum, label: "Maximum $M_i$ of $z$"}
    y: "Next maximum $M_{i+1}$"
    layers:
      - {y: next_maximum, where: {part: target}, color: grey, width: 2.0, label: Target}
      - {y: next_maximum, where: {part: during}, color: blue, width: 1.0, label: During}
      - {y: next_maximum, where: {part: after}, color: orange, width: 1.0, label: After}
    legend: above
