title: Time offsets before and after adaptation
source: Yuan et al. 2024, Figure 2
caption: >-
  Means over networks, with a dot for each; panel a also has the s.d. An offset is the beat's time minus the peak's, over the
  interval, so a positive one is early. The training tempi span 357 to 909 ms.
size_in: [7.0, 4.6]
layout: [a a, b c]
companion:
  title: Missed and spurious beats, and a damping that never amplifies
  caption: >-
    Means over networks, with a dot for each, and the s.d. on linear axes. A passive k is our own rule: it stops at 0.
    The training tempi span 357 to 909 ms.
  size_in: [7.0, 6.4]
  layout: [d e, f f, g h]

studies:
  wave:
    conditions: {Wave: {protocol: wave_every_tuning}}
    seeds: {paper: 20, quick: 10, smoke: 1}

every:
  panel:
    kind: bars
    as_points: true
    study: wave
    x: {column: interval_ms, label: Interval between beats (ms)}
    legend: shared
  check: {study: wave}
  compare: {reduce: {over: interval_ms, by: mean}}

panels:
  a:
    y: {label: Mean offset (%), limits: [-50, 50]}
    layers:
      - {y: offset_percent, where: {tuning: fixed}, label: Before, color: grey}
      - {y: offset_percent, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
  b:
    y: {label: Absolute mean offset (%), log: true}
    layers:
      - {y: offset_size_percent, spread: none, where: {tuning: fixed}, label: Before, color: grey}
      - {y: offset_size_percent, spread: none, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
    references: [{y: 4, label: 4% before, color: grey}, {y: 1, label: 1% after, color: red}]
  c:
    y: {label: Variance of the offset (%²), log: true}
    layers:
      - {y: offset_variance, spread: none, where: {tuning: fixed}, label: Before, color: grey}
      - {y: offset_variance, spread: none, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
  d:
    y: Missed per 100 beats
    layers:
      - {y: missed_percent, where: {tuning: fixed}, label: Before, color: grey}
      - {y: missed_percent, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
      - {y: missed_percent, where: {tuning: c_and_passive_k}, label: "$c$ and passive $k$", color: blue}
  e:
    y: Spurious per 100 beats
    layers:
      - {y: spurious_percent, where: {tuning: fixed}, label: Before, color: grey}
      - {y: spurious_percent, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
      - {y: spurious_percent, where: {tuning: c_and_passive_k}, label: "$c$ and passive $k$", color: blue}
  f:
    y: {label: F-measure, limits: [-0.05, 1.05]}
    layers:
      - {y: f_measure, where: {tuning: fixed}, label: Before, color: grey}
      - {y: f_measure, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
      - {y: f_measure, where: {tuning: c_and_passive_k}, label: "$c$ and passive $k$", color: blue}
  g:
    y: {label: Absolute mean offset (%), log: true}
    layers:
      - {y: offset_size_percent, spread: none, where: {tuning: fixed}, label: Before, color: grey}
      - {y: offset_size_percent, spread: none, where: {tuning: c}, label: "$c$ adapted", color: green}
      - {y: offset_size_percent, spread: none, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
      - {y: offset_size_percent, spread: none, where: {tuning: c_and_passive_k}, label: "$c$ and passive $k$", color: blue}
  h:
    y: {label: Variance of the offset (%²), log: true}
    layers:
      - {y: offset_variance, spread: none, where: {tuning: fixed}, label: Before, color: grey}
      - {y: offset_variance, spread: none, where: {tuning: c_and_k}, label: "$c$ and $k$ adapted", color: red}
      - {y: offset_variance, spread: none, where: {tuning: c_and_passive_k}, label: "$c$ and passive $k$", color: blue}

claims:
  - id: offset-before
    says: Without adaptation the mean offset is at most 4% at all six intervals.
    paper_value: 4
    note: What appear to be the authors' own peak times exceed this bound too, with 8.18% at 2,556 ms.
    check: {kind: bound, value: offset_size_percent, where: {tuning: fixed}, reduce: {over: interval_ms, by: max}, at_most: 4}
  - id: offset-after
    says: With c and k adapted, the mean offset is below 1%.
    paper_value: 1
    note: "It depends on the sense of masking, which the text states in two ways: see the reading literal_masking."
    check: {kind: bound, value: offset_size_percent, where: {tuning: c_and_k}, reduce: {over: interval_ms, by: mean}, at_most: 1}
  - id: adaptation-lowers-the-offset
    says: Adapting c and k lowers the size of the mean offset.
    note: "It depends on the sense of masking, which the text states in two ways: see the reading literal_masking."
    check: {kind: compare, value: offset_size_percent, a: {where: {tuning: c_and_k}}, a_is: lower, b: {where: {tuning: fixed}}}
  - id: adapting-c-lowers-the-offset   # the Conclusion
    says: Adapting the speed c improves the synchronisation.
    check: {kind: compare, value: offset_size_percent, a: {where: {tuning: c}}, a_is: lower, b: {where: {tuning: fixed}}}
  - id: adaptation-lowers-the-variance
    says: Adapting c and k lowers the variance of the offset.
    note: >-
      In what appear to be the authors' own peak times, the variance rises too, at all six intervals.
      It depends on the sense of masking, which the text states in two ways: see the reading literal_masking.
    check: {kind: compare, value: offset_variance, statistic: geometric_mean, a: {where: {tuning: c_and_k}}, a_is: lower, b: {where: {tuning: fixed}}}
  - id: anticipation-turns-to-lag
    says: The prediction goes from early to late as the interval grows.
    note: What appear to be the authors' own peak times run the other way, from lag to anticipation.
    check: {kind: trend, value: offset_percent, where: {tuning: fixed}, over: interval_ms, it: falls}

  # Ours. The paper scores one peak for each beat, which silence and spurious peaks both flatter.
  - id: offset-before-at-trained-tempi
    says: Without adaptation the mean offset is at most 4% at the three intervals among the training tempi.
    no_vote: the paper does not single out these intervals
    check: {kind: bound, value: offset_size_percent, where: {tuning: fixed, interval_ms: {to: 909}}, reduce: {over: interval_ms, by: max}, at_most: 4}
  - id: beats-are-heard
    says: At no interval are more than a tenth of the beats missed, before adaptation or after it.
    no_vote: the paper does not count missed beats
    check:
      - {kind: bound, value: missed_percent, where: {tuning: fixed}, reduce: {over: interval_ms, by: max}, at_most: 10}
      - {kind: bound, value: missed_percent, where: {tuning: c_and_k}, reduce: {over: interval_ms, by: max}, at_most: 10}
  - id: predicts-at-trained-tempi
    says: Without adaptation the reservoir predicts the beats and little else, among the training tempi.
    no_vote: the paper claims no F-measure
    check: {kind: bound, value: f_measure, where: {tuning: fixed, interval_ms: {to: 909}}, reduce: {over: interval_ms, by: mean}, at_least: 0.9}
  - id: predicts-at-slower-tempi
    says: Without adaptation the reservoir predicts the beats and little else, at the three longer intervals.
    no_vote: the paper claims no F-measure
    check: {kind: bound, value: f_measure, where: {tuning: fixed, interval_ms: {from: 910}}, reduce: {over: interval_ms, by: mean}, at_least: 0.9}
