title: How the Kuramoto reservoir turns one input into features
source: Park 2020, Figure 7
caption: The next input arrives after the last reading, whether or not the network has recovered.
size_in: [7.0, 2.9]

every:
  network: {size: [1.6, 1.6], color: blue, label_above: true}

panels:
  steps:
    kind: schematic
    extent: [13, 5]
    nodes:
      locked: {at: [1.1, 3.3], shape: network, label: Locked}
      kicked: {at: [3.9, 3.3], shape: network, color: red, label: Kicked}
      first: {at: [6.5, 3.3], shape: network, label: "After $S_t$"}
      second: {at: [9.1, 3.3], shape: network, label: "After $2 S_t$"}
      last: {at: [11.9, 3.3], shape: network, label: "After $T_\\mathrm{res}$"}
      input: {at: [3.0, 0.8], size: [3.4, 1.0], color: red, label: "Add input $k$ to a phase:\n$\\theta_k \\leftarrow \\theta_k + u_k$"}
      features: {at: [9.2, 0.8], size: [6.8, 1.0], label: "Features: each phase's increment over each interval,\n$N \\times T_\\mathrm{res} / S_t$ in all"}
    arrows:
      - {from: locked, to: kicked}
      - {from: kicked, to: first}
      - {from: first, to: second}
      - {from: second, to: last, style: dotted}
      - {from: [3.9, 1.32], to: kicked, color: red}
      - {from: first, to: [6.5, 1.32], label: "$\\Delta\\theta$", label_offset: [0.3, 0]}
      - {from: second, to: [9.1, 1.32], label: "$\\Delta\\theta$", label_offset: [0.3, 0]}
      - {from: last, to: [11.9, 1.32], label: "$\\Delta\\theta$", label_offset: [0.3, 0]}
