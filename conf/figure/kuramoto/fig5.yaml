title: Parallel reservoirs for a field
source: Park 2020, Figure 5
caption: Each reservoir predicts its own q points, and also hears l points on each side (dashed).
size_in: [5.6, 3.2]

panels:
  field:
    kind: schematic
    extent: [10.6, 5.2]
    nodes:
      now: {at: [0.7, 0.5], shape: text, label: "$u(t)$"}
      later: {at: [0.7, 4.7], shape: text, label: "$\\hat u(t + 1)$"}
      left: {at: [1.7, 2.6], shape: text, size: [0.4, 0.4], label: "⋯"}
      right: {at: [10.1, 2.6], shape: text, size: [0.4, 0.4], label: "⋯"}
      g0: {at: [3.2, 0.5], size: [2.5, 0.6], color: black, label: "$g_{i-1}$"}
      g1: {at: [5.9, 0.5], size: [2.5, 0.6], color: black, label: "$g_i$"}
      g2: {at: [8.6, 0.5], size: [2.5, 0.6], color: black, label: "$g_{i+1}$"}
      r0: {at: [3.2, 2.6], shape: circle, size: [1.2, 1.2], color: blue, label: "$R_{i-1}$"}
      r1: {at: [5.9, 2.6], shape: circle, size: [1.2, 1.2], color: blue, label: "$R_i$"}
      r2: {at: [8.6, 2.6], shape: circle, size: [1.2, 1.2], color: blue, label: "$R_{i+1}$"}
      n0: {at: [3.2, 4.7], size: [2.5, 0.6], color: red, label: "$\\hat g_{i-1}$"}
      n1: {at: [5.9, 4.7], size: [2.5, 0.6], color: red, label: "$\\hat g_i$"}
      n2: {at: [8.6, 4.7], size: [2.5, 0.6], color: red, label: "$\\hat g_{i+1}$"}
    arrows:
      - {from: g0, to: r0}
      - {from: g1, to: r1, label: "$q$", label_offset: [0.2, 0]}
      - {from: g2, to: r2}
      - {from: [4.1, 0.82], to: r1, style: dashed}
      - {from: [7.7, 0.82], to: r1, style: dashed, label: "$l$", label_offset: [-0.2, 0.55]}
      - {from: [5.0, 0.82], to: r0, style: dashed}
      - {from: [6.8, 0.82], to: r2, style: dashed}
      - {from: r0, to: n0}
      - {from: r1, to: n1}
      - {from: r2, to: n2}
