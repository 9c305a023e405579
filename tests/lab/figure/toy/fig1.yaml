title: Noise and error
source: a test
size_in: [2.5, 1.8]
studies:
  noise:
    set: {model: toy, task: copy}
    sweep: {model.noise: [0.1, 0.5]}
    seeds: {paper: 4, quick: 3, smoke: 1}
panels:
  error: {kind: lines, x: {column: model.noise}, layers: {y: rrmse}}
claims:
  - id: small-error
    says: Weak noise gives a small error.
    check: {kind: bound, value: rrmse, where: {model.noise: 0.1}, at_most: 0.3}
  - id: false-claim
    says: So does strong noise.
    check: {kind: bound, value: rrmse, where: {model.noise: 0.5}, at_most: 0.3}
