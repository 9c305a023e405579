title: The wave reservoir beside a motor circuit
source: Yuan et al. 2024, Figure 3
caption: >-
  Means over seeds, with a dot for each. The interval error is the absolute difference between an interval from peak to peak
  and the true one. The unadapted wave reservoir is scored by one peak for each beat. The circuit is that of Egger et al. 2020.
size_in: [7.0, 2.8]
layout: [a b]
companion:
  title: Further scores, and a random reservoir
  caption: >-
    Means over seeds, with a dot for each. A positive offset is early. Panel g counts every peak, spurious ones too. A model that
    follows each beat late also has a small interval error, as the random reservoir does there. Panel h is the first seed, at 853 ms.
  size_in: [7.0, 6.6]
  layout: [c d, e f, g h]

studies:
  wave:
    conditions: {Wave: {protocol: wave_every_tuning}}
    seeds: {paper: 20, quick: 10, smoke: 1}
  circuit:
    set: {protocol: wave_training}
    conditions:
      Motor circuit: {model: motor_circuit}
    seeds: {paper: 20, quick: 10, smoke: 1}
  random:
    set: {protocol: wave_training}
    conditions:
      Random reservoir:
        model: wave_control
        model.grid_size: {paper: 40, smoke: 6}
        metric: [beat_scores, beat_example]
    seeds: {paper: 20, quick: 3, smoke: 1}

every:
  panel: {kind: bars, legend: shared}
  bars:
    as_points: true
    x: {column: interval_ms, label: Interval between beats (ms)}
    layers:   # a panel that keeps these says what they measure
      - {study: wave, where: {tuning: fixed}, label: Wave, color: grey, spread: none}
      - {study: wave, where: {tuning: c_and_k}, label: "Wave, $c$ and $k$ adapted", color: red, spread: none}
      - {study: circuit, label: Motor circuit, color: green, spread: none}
      - {study: random, label: Random reservoir, color: blue, spread: none}

panels:
  a:
    y: {label: Mean interval error (%), log: true, limits: [0.03, 200]}
    layers:
      - {y: matched_interval_error_percent, study: wave, where: {tuning: fixed}, label: Wave, color: grey, spread: none}
      - {y: interval_error_percent, study: circuit, label: Motor circuit, color: green, spread: none}
  b:
    y: {label: Variance of the interval error (%²), log: true}
    layers:
      - {y: matched_interval_error_variance, study: wave, where: {tuning: fixed}, label: Wave, color: grey, spread: none}
      - {y: interval_error_variance, study: circuit, label: Motor circuit, color: green, spread: none}
  c: {y: Missed per 100 beats, every: {layer: {y: missed_percent}}}
  d: {y: Spurious per 100 beats, every: {layer: {y: spurious_percent}}}
  e: {y: Mean offset (ms), every: {layer: {y: offset_ms}}}
  f: {y: {label: F-measure, limits: [-0.05, 1.05]}, every: {layer: {y: f_measure}}}
  g: {y: {label: Mean interval error (%), log: true, limits: [0.03, 200]}, every: {layer: {y: interval_error_percent}}}
  h:
    kind: lines
    example: true
    where: {time_s: {paper: {from: 20, to: 24}, smoke: {to: 6}}}
    x: {column: time_s, label: Time (s)}
    y: Output
    layers:
      - {study: wave, y: target, label: Beats, color: black, style: dashed, width: 0.7}
      - {y: output, study: wave, where: {tuning: fixed}, label: Wave, color: grey, spread: none}
      - {y: output, study: random, label: Random reservoir, color: blue, spread: none}

glossary:
  study: {values: {wave: for the wave reservoir, circuit: for the motor circuit, random: for the random reservoir}}

claims:
  - id: smaller-interval-error
    says: The wave reservoir has a smaller interval error than the motor circuit.
    check:
      kind: compare
      value: interval_error_percent
      statistic: geometric_mean
      where: {interval_ms: {to: 2000}}   # as in the paper, without the longest
      reduce: {over: interval_ms, by: mean}
      quantity: interval error, averaged over the five shorter intervals,
      a: {study: wave, where: {tuning: fixed}, value: matched_interval_error_percent, label: for the wave reservoir's matched peaks}
      a_is: lower
      b: {study: circuit}
  - id: smaller-interval-error-at-trained-tempi
    says: Among its training tempi it has a smaller interval error than the circuit, even if every peak counts.
    no_vote: the paper neither singles out these intervals nor counts spurious peaks
    check:
      kind: compare
      value: interval_error_percent
      statistic: geometric_mean
      where: {interval_ms: {to: 909}}
      reduce: {over: interval_ms, by: mean}
      a: {study: wave, where: {tuning: fixed}}
      a_is: lower
      b: {study: circuit}
  - id: circuit-fails-at-the-longest
    says: The motor circuit cannot follow the longest interval.
    # Our reading of "cannot follow": its intervals are not within 10%.
    check: {kind: bound, study: circuit, value: interval_error_percent, where: {interval_ms: 2560}, at_least: 10}
  - id: random-reservoir-lags
    says: The random reservoir follows the beats 200 ms late, and so does not predict.
    paper_value: -200
    # At 412 ms, such a lag cannot be told from a lead.
    check:
      kind: bound
      study: random
      value: offset_ms
      where: {interval_ms: {from: 500}}
      reduce: {over: interval_ms, by: median}
      at_least: -220
      at_most: -180
  - id: wave-beats-random
    says: The wave reservoir predicts the beats better than the random one.
    note: The paper says that its model outperforms this one, and names no measure. The F-measure is ours.
    check: {kind: compare, value: mean_f_measure, a: {study: wave}, a_is: higher, b: {study: random}}
