title: Lyapunov spectra of the neural ODRC's output
source: Kawai et al. 2024, Figure A.16
caption: >-
  Sano–Sawada estimates per unit of each system's own time; mean ± s.d. over networks. The target's come from the learned stretch,
  by the same method. KS is seen through 3 of its 64 places. A network has {model.n_units} units {model.precision}, learns
  {task.duration_s} s, and runs on for {task.continuation_s} s (paper: 3,000 units, and 20 s for each).
size_in: [7.0, 2.7]
layout: [a b c]

every:
  panel:
    kind: bars
    x: {column: exponent, label: "Exponent $i$"}
    y: $\lambda_i$
    layers:
      - {y: lyapunov, where: {part: target}, color: grey, label: Target}
      - {y: lyapunov, where: {part: during}, color: blue, label: Output during the task}
      - {y: lyapunov, where: {part: after}, color: red, label: Output after the task}
    legend: shared
  claim:   # How much a network can learn depends on its size, so only the paper's size can judge a bound.
    needs: {model.n_units: 3000, task.duration_s: 20}

studies:
  spectra:
    set:
      model: odrc_neural
      model.oscillator_tau_ms: 2.0   # paper
      model.n_oscillators: {paper: 10, smoke: 2}
      model.probe_window_ms: {paper: [1000, 5000], smoke: [100, 200]}
    conditions:
      Lorenz: {protocol: odrc_lorenz}
      Rössler: {protocol: odrc_rossler}
      KS: {protocol: odrc_field}
    first_seed:   # to share the cells of the figures that draw them
      Lorenz: {protocol: odrc_lorenz_example}
      Rössler: {protocol: odrc_rossler_example}
      KS: {protocol: odrc_field_example}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  a: {title: Lorenz, where: {condition: Lorenz}}
  b: {title: Rössler, where: {condition: Rössler}}
  c: {title: KS, where: {condition: KS}}

# Each margin is what 16 true stretches need, with and without 1% noise.
# Of a strongly negative exponent, the estimate gives only the sign.
claims:
  - id: close-during-the-task-lorenz
    statement: close-during-the-task
    says: During the task, the exponents of the Lorenz output are close to the target's.
    check:
      - {kind: bound, value: exponent_error, where: {condition: Lorenz, part: during}, at_most: 0.3}
      - {kind: bound, value: lyapunov, where: {condition: Lorenz, part: during, exponent: 3}, at_most: 0}
  - id: close-during-the-task-rössler
    statement: close-during-the-task
    says: During the task, the exponents of the Rössler output are close to the target's.
    check:
      - {kind: bound, value: exponent_error, where: {condition: Rössler, part: during}, at_most: 0.65}
      - {kind: bound, value: lyapunov, where: {condition: Rössler, part: during, exponent: 3}, at_most: 0}
  - id: close-during-the-task-ks
    statement: close-during-the-task
    says: During the task, the exponents of the KS output are close to the target's.
    check:
      - {kind: bound, value: exponent_error, where: {condition: KS, part: during}, at_most: 0.15}
  - id: similar-afterwards-lorenz
    statement: similar-afterwards
    says: After the task, the spectrum is similar to that of the Lorenz system.
    check:
      - {kind: bound, value: exponent_error, where: {condition: Lorenz, part: after}, at_most: 0.3}
      - {kind: bound, value: lyapunov, where: {condition: Lorenz, part: after, exponent: 3}, at_most: 0}
  - id: similar-afterwards-rössler
    statement: similar-afterwards
    says: After the task, the spectrum is similar to that of the Rössler system.
    check:
      - {kind: bound, value: exponent_error, where: {condition: Rössler, part: after}, at_most: 0.65}
      - {kind: bound, value: lyapunov, where: {condition: Rössler, part: after, exponent: 3}, at_most: 0}
  - id: similar-afterwards-ks
    statement: similar-afterwards
    says: After the task, the spectrum is similar to that of the KS system.
    check:
      - {kind: bound, value: exponent_error, where: {condition: KS, part: after}, at_most: 0.15}
