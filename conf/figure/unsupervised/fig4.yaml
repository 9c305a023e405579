title: Both readouts replicate the Lorenz system
source: Yamada et al. 2025, Figure 4
caption: The orbits are those of the first seed; the claims use all seeds.
size_in: [6.0, 5.8]
layout: [a b, c d]

studies:
  lorenz:
    set: {protocol: unsupervised_replication}
    first_seed:
      lorenz:
        metric: [attractor, end_point_gap, rounding_errors, traces]
        metric.traces.names: [training_input, target, output]
        metric.traces.max_samples: 5000
    seeds: {paper: 10, smoke: 2}

every:
  panel:
    kind: orbit
    time: time
    example: true
    legend: shared
    x: {label: "$\\xi$", limits: [-22, 22]}
    y: {label: "$\\eta$", limits: [-28, 28]}
    z: {label: "$\\zeta$", limits: [0, 50]}

panels:
  a:
    title: True orbit, training
    layers: {value: training_input, color: grey, width: 0.3, mark_ends: true}
  b:
    title: True orbit, test
    layers: {value: target, color: grey, mark_ends: true}
  c:
    title: "Supervised replica $\\hat f_\\mathcal{D}$"
    layers: {value: output, where: {rule: supervised}, color: blue, mark_ends: true}
  d:
    title: "Unsupervised replica $\\hat f_\\mathcal{R}$"
    layers: {value: output, where: {rule: unsupervised}, color: red, mark_ends: true}

claims:
  - id: looks-like-lorenz
    says: The orbit of the {} replica has the shape of the Lorenz attractor.
    for_each: {rule: [supervised, unsupervised]}
    check:
      - {kind: each, value: attractor_unlikeness, at_most: 0.5}
      - {kind: each, value: is_chaotic, at_least: 1}
  - id: end-points-differ
    says: The two replicas start from the same state and end at different ones.
    # Our reading of "different": by a tenth of the attractor's spread, which a plot can show.
    check: {kind: each, value: end_point_gap, at_least: 0.1}
