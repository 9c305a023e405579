title: The locally connected ring
source: Kawai, Park and Asada 2023, Figure 1
caption: Each unit hears E of its M nearest neighbours. Every unit gets the pulse, some active units feed the readout, and only the green weights are trained.
size_in: [7.0, 4.0]

panels:
  diagram:
    kind: schematic
    extent: [14, 7.4]
    grid:   # unit i hears the sources S
      corner: [1, 1.3]
      rows: [u u S u S u i S u S u u u]
    nodes:
      pulse: {at: [1.2, 5.5], shape: pulse, size: [1.6, 1.0], color: black, label: "Pulse $u(t)$"}
      ring: {at: [5.2, 5.5], shape: ring, size: [2.9, 2.9], color: blue, label: "Ring of $N$ units", label_above: true}
      readout: {at: [9.8, 5.5], shape: circle, size: [1.0, 1.0], color: green, label: "$\\Sigma$"}
      output: {at: [12.6, 5.5], shape: wave, size: [1.8, 0.9], color: green, label: "Output $y(t)$"}
      rule: {at: [9.8, 3.95], shape: text, size: [3.2, 0.5], label: Recursive least squares}
      detail: {at: [7, 1.65], shape: frame, size: [13.6, 3.1], label: "A stretch of the ring, with $M$ = 8 and $E$ = 4"}
      u: {shape: circle, size: [0.5, 0.5], color: grey}
      S: {shape: circle, size: [0.5, 0.5], color: orange}
      i: {shape: circle, size: [0.5, 0.5], color: blue, label: "$i$"}
    arrows:
      - {from: pulse, to: ring, label: "$W^\\mathrm{In}$", label_offset: [0, 0.3]}
      - {from: [6.25, 6.0], to: readout, color: green, label: "$W^\\mathrm{Out}$, from $L$ units", label_offset: [0.1, 0.5]}
      - {from: [6.35, 5.5], to: readout, color: green}
      - {from: [6.25, 5.0], to: readout, color: green}
      - {from: readout, to: output}
      - {from: rule, to: [8.4, 5.2], style: dashed, color: green}
      - {from: [5.2, 4.0], to: [5.2, 3.2], style: dotted, heads: none}
      - {from: S1, to: i, bend: -0.55}
      - {from: S2, to: i, bend: -0.45}
      - {from: S3, to: i}
      - {from: S4, to: i, bend: 0.55}
      - {from: [2.75, 0.75], to: [11.25, 0.75], heads: both, label: "The $M$ neighbours of unit $i$", label_offset: [0, -0.3]}
