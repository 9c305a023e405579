title: Lyapunov spectra of the sine ODRC's output
source: Kawai et al. 2024, Figure A.11
caption: >-
  Sano–Sawada estimates per unit of each system's own time; mean ± s.d. over networks. The target's come from the learned stretch,
  by the same method. KS is seen through 3 of its 64 places. A network has {model.n_units} units {model.precision}, learns
  {task.duration_s} s, and runs on for {task.continuation_s} s (paper: 3,000 units, and 20 s for each).
size_in: [7.0, 5.9]
layout:
  - lorenz_1 lorenz_2 lorenz_3
  - rossler_1 rossler_2 rossler_3
  - field_1 field_2 field_3

every:
  panel:
    kind: bars
    x: {column: model.band_hz, label: Band (Hz)}
    layers:
      - {y: lyapunov, where: {part: target}, color: grey, label: Target}
      - {y: lyapunov, where: {part: during}, color: blue, label: Output during the task}
      - {y: lyapunov, where: {part: after}, color: red, label: Output after the task}
    legend: shared
  compare: {value: exponent_error, where: {part: after}}

studies:
  spectra:
    set: {model: odrc_sine}
    conditions:
      Lorenz: {protocol: odrc_lorenz}
      Rössler: {protocol: odrc_rossler}
      KS: {protocol: odrc_field}
    sweep:
      model.band_hz: [[1, 10], [10, 25], [25, 50]]   # paper
    first_seed:   # to share the cells of the figures that draw them
      Lorenz: {protocol: odrc_lorenz_example}
      Rössler: {protocol: odrc_rossler_example}
      KS: {protocol: odrc_field_example}
    seeds: {paper: 10, quick: 3, smoke: 1}

panels:
  lorenz_1: {where: {condition: Lorenz, exponent: 1}, y: $\lambda_1$, title: '$\mathbf{a}$  Lorenz'}
  lorenz_2: {where: {condition: Lorenz, exponent: 2}, y: $\lambda_2$}
  lorenz_3: {where: {condition: Lorenz, exponent: 3}, y: $\lambda_3$}
  rossler_1: {where: {condition: Rössler, exponent: 1}, y: $\lambda_1$, title: '$\mathbf{b}$  Rössler'}
  rossler_2: {where: {condition: Rössler, exponent: 2}, y: $\lambda_2$}
  rossler_3: {where: {condition: Rössler, exponent: 3}, y: $\lambda_3$}
  field_1: {where: {condition: KS, exponent: 1}, y: $\lambda_1$, title: '$\mathbf{c}$  KS'}
  field_2: {where: {condition: KS, exponent: 2}, y: $\lambda_2$}
  field_3: {where: {condition: KS, exponent: 3}, y: $\lambda_3$}

# How much a network can learn depends on its size, so only the paper's size can judge a bound.
# Each margin is what 16 true stretches need, with and without 1% noise.
# Of a strongly negative exponent, the estimate gives only the sign.
claims:
  - id: close-during-the-task-lorenz
    statement: close-during-the-task
    says: During the task, the exponents of the Lorenz output at {} Hz are close to the target's.
    for_each: {model.band_hz: ["[1, 10]", "[10, 25]", "[25, 50]"]}
    needs: {model.n_units: 3000, task.duration_s: 20}
    note: The paper says "all bands", but its own Figure A.13 shows that the series is not replayed at [25, 50] Hz.
    check:
      - {kind: bound, value: exponent_error, where: {condition: Lorenz, part: during}, at_most: 0.3}
      - {kind: bound, value: lyapunov, where: {condition: Lorenz, part: during, exponent: 3}, at_most: 0}
  - id: close-during-the-task-rössler
    statement: close-during-the-task
    says: During the task, the exponents of the Rössler output at {} Hz are close to the target's.
    for_each: {model.band_hz: ["[1, 10]", "[10, 25]", "[25, 50]"]}
    needs: {model.n_units: 3000, task.duration_s: 20}
    check:
      - {kind: bound, value: exponent_error, where: {condition: Rössler, part: during}, at_most: 0.65}
      - {kind: bound, value: lyapunov, where: {condition: Rössler, part: during, exponent: 3}, at_most: 0}
  - id: close-during-the-task-ks
    statement: close-during-the-task
    says: During the task, the exponents of the KS output at {} Hz are close to the target's.
    for_each: {model.band_hz: ["[1, 10]", "[10, 25]", "[25, 50]"]}
    needs: {model.n_units: 3000, task.duration_s: 20}
    check:
      - {kind: bound, value: exponent_error, where: {condition: KS, part: during}, at_most: 0.15}
  - id: higher-bands-generalise
    says: Afterwards, the {} spectrum is closer to the target's in the two higher bands than at [1, 10] Hz.
    for_each: {condition: [Lorenz, Rössler, KS]}
    check:
      - {kind: compare, a: {where: {model.band_hz: "[10, 25]"}}, a_is: lower, b: {where: {model.band_hz: "[1, 10]"}}}
      - {kind: compare, a: {where: {model.band_hz: "[25, 50]"}}, a_is: lower, b: {where: {model.band_hz: "[1, 10]"}}}
  - id: similar-afterwards
    says: At [10, 25] Hz, the spectrum after the task is similar to that of the Lorenz system.
    needs: {model.n_units: 3000, task.duration_s: 20}
    check:
      - {kind: bound, value: exponent_error, where: {condition: Lorenz, model.band_hz: "[10, 25]", part: after}, at_most: 0.3}
      - {kind: bound, value: lyapunov, where: {condition: Lorenz, model.band_hz: "[10, 25]", part: after, exponent: 3}, at_most: 0}
