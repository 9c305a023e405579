title: Replicating a dynamical system
source: Yamada et al. 2025, Figure 3
caption: Learning uses only what is inside the agent. It succeeds if the two systems are equivalent.
size_in: [7.0, 2.7]

panels:
  diagram:
    kind: schematic
    extent: [14, 4.6]
    nodes:
      world: {at: [1.9, 2.7], shape: frame, size: [3.6, 3.5], label: Environment}
      agent: {at: [9.7, 2.7], shape: frame, size: [8.4, 3.5], label: Agent, color: blue}
      system: {at: [1.9, 2.7], size: [2.7, 1.2], label: "True system\n$x_{t+1} = f^\\circ(x_t)$"}
      reservoir: {at: [7.2, 2.7], shape: network, size: [1.8, 1.8], color: blue, label: "$r_{t+1} = \\sigma(A x_t + B r_t)$"}
      replica: {at: [12.1, 2.7], size: [3.0, 1.2], color: red, label: "Replica $\\hat f$\n$r_{t+1} = \\sigma(\\hat B r_t)$"}
    arrows:
      - {from: system, to: reservoir, label: "Orbit $x_t$", label_offset: [-0.15, 0.25]}
      - {from: reservoir, to: replica, color: red, label: "Learn $\\hat B$ from\nthe states $r_t$", label_offset: [0, 0.42]}
      - {from: replica, via: [[12.1, 0.3], [1.9, 0.3]], to: system, heads: both, style: dashed, label: "Equivalent?"}
