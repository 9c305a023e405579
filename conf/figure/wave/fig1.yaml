title: A grid of waves resonates with two rhythms
source: Yuan et al. 2024, Figure 1
caption: >-
  Panel a is our schematic. In b to g, two inputs sound every first, second or third beat of a tempo.
  Spectra are of the first seed: the root mean square over the inputs, and over the pressure units
  of the first and the last quarter of the rows.
size_in: [7.0, 6.4]
layout: [a a a, b c d, e f g]
height_ratios: [1.55, 1, 1]

studies:
  spectra:
    set:
      model: wave
      model.grid_size: {paper: 40, smoke: 6}
      task: polyrhythm
      task.step_ms: {paper: 6.0, smoke: 40.0}
    conditions:
      "1:2": {task.beat_multiples: [1, 2]}
      "1:3": {task.beat_multiples: [1, 3]}
      "2:3": {task.beat_multiples: [2, 3]}
    sweep:
      task.tempo_hz: [1.2, 2.4]   # paper
    seeds: {paper: 20, quick: 10, smoke: 1}

every:
  lines:
    example: true
    x: {column: frequency_hz, label: Frequency (Hz), limits: [0, 5]}
    y: {label: Amplitude, log: true, limits: [1.0e-5, 1]}
    legend: shared
    layers:
      - {y: amplitude, where: {part: input}, label: Input, color: grey, width: 0.6, alpha: 0.7}
      - {y: amplitude, where: {part: fast end}, label: Fast end, color: red, width: 0.9}
      - {y: amplitude, where: {part: slow end}, label: Slow end, color: blue, width: 0.9}
  # Our reading of "a peak": three times the spectrum around it, at both tempi.
  bound:
    value: prominence
    statistic: geometric_mean
    reduce: [{over: divisor, by: min}, {over: task.tempo_hz, by: min}]
    at_least: 3
  compare:
    statistic: geometric_mean
    reduce: [{over: condition, by: mean}, {over: task.tempo_hz, by: mean}]
    a: {where: {part: slow end}}
    a_is: lower
    b: {where: {part: fast end}}

panels:
  a:
    kind: schematic
    title: Schematic
    extent: [16, 4.8]
    grid:
      corner: [12.35, 3.3]
      step: [1.25, 1.25]
      rows:
        - p o p
        - o . o
        - p o p
    nodes:
      input: {at: [0.7, 2.4], shape: pulse, size: [1.1, 0.8], color: black, label: Beats}
      grid: {at: [4.2, 2.4], shape: grid, size: [3.0, 3.0], color: green, label: "40 × 40 pressure units", label_above: true}
      fast: {at: [2.8, 0.45], shape: text, label: "Fast end\nhigh $c$"}
      slow: {at: [5.6, 0.45], shape: text, label: "Slow end\nlow $c$"}
      readout: {at: [7.6, 2.4], size: [1.6, 0.9], color: black, label: "Readout\nof all $p$"}
      output: {at: [9.8, 2.4], shape: pulse, size: [1.1, 0.8], color: black, label: "The beats,\n200 ms ahead"}
      detail: {at: [13.6, 2.4], shape: frame, size: [4.6, 4.6], label: "Pressure $p$, velocity $o$"}
      p: {shape: circle, size: [0.75, 0.75], color: green, label: $p$}
      o: {size: [0.5, 0.5], color: pink, label: $o$}
      roles: {at: [13.6, 2.05], shape: text, label: "$c$ couples,\n$k$ damps $o$"}
    arrows:
      - {from: input, to: grid}
      - {from: grid, to: readout}
      - {from: readout, to: output}
      - {from: p1, to: o1, heads: none}
      - {from: p2, to: o1, heads: none}
      - {from: p1, to: o2, heads: none}
      - {from: p3, to: o2, heads: none}
      - {from: p2, to: o3, heads: none}
      - {from: p4, to: o3, heads: none}
      - {from: p3, to: o4, heads: none}
      - {from: p4, to: o4, heads: none}
  b: {kind: lines, title: "1:2 of 1.2 Hz", where: {condition: "1:2", task.tempo_hz: 1.2}}
  c: {kind: lines, title: "1:3 of 1.2 Hz", where: {condition: "1:3", task.tempo_hz: 1.2}}
  d: {kind: lines, title: "2:3 of 1.2 Hz", where: {condition: "2:3", task.tempo_hz: 1.2}}
  e: {kind: lines, title: "1:2 of 2.4 Hz", where: {condition: "1:2", task.tempo_hz: 2.4}}
  f: {kind: lines, title: "1:3 of 2.4 Hz", where: {condition: "1:3", task.tempo_hz: 2.4}}
  g: {kind: lines, title: "2:3 of 2.4 Hz", where: {condition: "2:3", task.tempo_hz: 2.4}}

glossary:
  condition: {words: the rhythms, at: "with {} rhythms"}

claims:
  - id: signal-fades
    says: The signal weakens from the fast end to the slow end.
    check: {kind: compare, value: total_amplitude}
  - id: slow-end-keeps-low-frequencies
    says: The slow end responds, and to lower frequencies than the fast end.
    check:
      - {kind: compare, value: mean_frequency_hz}
      - {kind: bound, where: {condition: "1:3", part: slow end, divisor: 3, task.tempo_hz: 1.2}, reduce: []}
  - id: half
    statement: subharmonics
    says: With 1:2 rhythms the units have peaks at the tempo and at half of it.
    check: {kind: bound, where: {condition: "1:2", part: fast end, divisor: [1, 2]}}
  - id: third
    statement: subharmonics
    says: With 1:3 rhythms the units have peaks at the tempo and at a third of it.
    check: {kind: bound, where: {condition: "1:3", part: fast end, divisor: [1, 3]}}
  - id: half-and-third
    statement: subharmonics
    says: With 2:3 rhythms the units have peaks at the tempo, and at a half and a third of it.
    check: {kind: bound, where: {condition: "2:3", part: fast end, divisor: [1, 2, 3]}}
  - id: sixth
    statement: subharmonics
    says: With 2:3 rhythms the units also have a peak at a sixth of the tempo, which the input lacks.
    check: {kind: bound, where: {condition: "2:3", part: fast end, divisor: [6]}}
