title: The output for an interval of 10 s
source: Kawai, Park and Asada 2023, Figure 9
caption:
  paper: The first test trial of the first network; the claim uses all trials and networks.
  smoke: A tiny ring and interval.
size_in: [5.6, 2.4]
companion:
  title: The peak, enlarged
  caption: {paper: The first test trial of the first network., smoke: A tiny ring and interval.}
  size_in: [4.0, 2.4]
  layout: [b]

studies:
  ring:
    set:
      model: rebasics_1d
      model.n_units: {paper: 50000, smoke: 400}
      model.n_outputs: {paper: 1000, smoke: 20}
      model.probe_window_ms: {paper: [5000, 10000], smoke: [50, 100]}
      task: timing
      task.baseline: 0.0   # paper
      task.interval_s: {paper: 10, smoke: 0.3}
      metric: [timing_score, peak_error]
    first_seed:
      ring:
        metric: [timing_score, peak_error, traces]
        metric.traces.max_samples: 6000
        metric.traces.max_trials: 1
    seeds: {paper: 20, quick: 3, smoke: 1}

every:
  panel:
    kind: lines
    x: {column: time_s, label: Time (s)}
    y: Output
    layers:
      - {y: target, color: grey, width: 2.4, alpha: 0.6, label: Target, example: true}
      - {y: output, color: green, width: 0.8, label: Output, example: true}
    legend: upper left

panels:
  a: {}   # the whole trial
  b: {where: {time_s: {from: {paper: 9.85, smoke: 0.15}}}}

claims:
  - id: peak-at-the-interval
    says: The output reproduces the Gaussian pulse 10 s after the input.
    needs: {task.interval_s: 10}
    check:
      - {kind: each, value: r_squared, at_least: 0.9}
      - {kind: each, value: peak_error_s, at_most: 0.03}   # our reading: one s.d. of the pulse
