title: Coherence and locking against the coupling strength
source: Park 2020, Figure 6
caption:
  paper: Median and quartiles over networks of {model.n_units} oscillators, started from random phases unless marked.
  quick: Median and quartiles over networks of {model.n_units} oscillators, started from random phases unless marked. The grid is coarser than at full scale.
size_in: [7.0, 4.8]
layout: [a b, c d]

studies:
  order:
    set:
      model: kuramoto_network
      model.n_units: {paper: 500, smoke: 20}
      task: synchronise
      task.couplings:   # paper: from 1 to 4
        paper: [1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8, 1.9, 2.0, 2.1, 2.2, 2.3, 2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0, 3.1, 3.2, 3.3, 3.4, 3.5, 3.6, 3.7, 3.8, 3.9, 4.0]
        quick: [1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.4, 2.6, 2.8, 3.0, 3.2, 3.4, 3.6, 3.8, 4.0]
        smoke: [1.0, 2.5, 4.0]
      task.settling_time: {paper: 200, smoke: 20}
      task.n_samples: {paper: 100, smoke: 10}
    conditions:
      Plain: {model.gain: plain}
      Explosive: {model.gain: explosive}
      Explosive, aligned start: {model.gain: explosive, task.start: aligned}
    seeds: {paper: 20, quick: 5, smoke: 1}

every:
  panel:
    kind: lines
    x: {column: task.couplings, label: "Coupling strength $\\lambda$"}
    y: {label: "Locking $r_\\mathrm{var}$", limits: [-0.03, 1.03]}
    layers: {y: locking, hue: condition, spread: quartiles}
    legend: shared

panels:
  a:
    y: {label: "Coherence $r$", limits: [-0.03, 1.03]}
    layers: {y: coherence, hue: condition, spread: quartiles}
  b: {title: "$c = 10^2$", where: {sensitivity: 1.0e+2}}
  c: {title: "$c = 10^5$", where: {sensitivity: 1.0e+5}}
  d: {title: "$c = 10^8$", where: {sensitivity: 1.0e+8}}

# The paper gives a range of c, the sensitivity. The claims take its middle.
claims:
  - id: explosive-is-steep
    says: Both orders rise more steeply in the explosive network than in the plain one.
    check:
      - {kind: compare, value: coherence_steepest_slope, a: {where: {condition: Explosive}}, a_is: higher, b: {where: {condition: Plain}}}
      - kind: compare
        value: locking_steepest_slope
        a: {where: {condition: Explosive, sensitivity: 1.0e+5}}
        a_is: higher
        b: {where: {condition: Plain, sensitivity: 1.0e+5}}
  - id: explosive-orders-rise-together
    says: In the explosive network, coherence and locking rise at the same coupling strength.
    check:
      kind: similar
      value: coherence_steepest_at
      quantity: coupling at the steepest rise of the explosive network
      a: {where: {condition: Explosive, sensitivity: 1.0e+5}, value: locking_steepest_at, label: for locking}
      b: {where: {condition: Explosive}, label: for coherence}
  - id: plain-locks-later
    says: In the plain network, locking sets in at a stronger coupling than coherence does.
    check:
      kind: compare
      value: coherence_steepest_at
      quantity: coupling at the steepest rise of the plain network
      a: {where: {condition: Plain, sensitivity: 1.0e+5}, value: locking_steepest_at, label: for locking}
      a_is: higher
      b: {where: {condition: Plain}, label: for coherence}
