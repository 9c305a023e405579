# Overlaid test trials of the study `example`: the output, some units and the oscillators.
define:
  trials: &trials
    kind: lines
    study: example
    x: {column: time_s}
    legend: none

panels:
  output:
    <<: *trials
    y: Output
    where: {channel: 0}
    layers:
      - {y: output_trials, each: trial, color: blue, width: 0.8}
      - {y: target_trials, color: black, style: dashed, width: 0.6}
  units:
    <<: *trials
    y: Units
    stack: 2.0
    layers: {y: activity_trials, each: [unit, trial], color: green, width: 0.4}
  oscillators:
    <<: *trials
    x: {column: time_s, label: Time (s)}
    y: Oscillators
    stack: 2.4
    layers: {y: drive_trials, each: [oscillator, trial], color: pink, width: 0.4}
