title: The general form of reservoir computing
source: Park 2020, Figure 2
caption: Only the red weights are trained; the others are random and fixed. Dashed paths are optional.
size_in: [5.6, 2.9]

panels:
  network:
    kind: schematic
    extent: [10, 4.8]
    nodes:
      input: {at: [0.9, 2.5], color: black, label: "Input $u$"}
      reservoir: {at: [4.6, 2.5], shape: network, size: [2.2, 2.2], color: blue, label: "Reservoir $r$, with $W^\\mathrm{res}_\\mathrm{res}$"}
      output: {at: [9.0, 2.5], color: black, label: "Output $\\hat y$"}
    arrows:
      - {from: input, to: reservoir, label: "$W^\\mathrm{res}_\\mathrm{inp}$", label_offset: [0, 0.3]}
      - {from: reservoir, to: output, label: "$W^\\mathrm{out}_\\mathrm{res}$", label_offset: [0, 0.3], color: red}
      - {from: output, via: [[9.0, 4.2], [4.6, 4.2]], to: reservoir, label: "$W^\\mathrm{res}_\\mathrm{out}$", label_offset: [0, 0.3], style: dashed}
      - {from: input, via: [[0.9, 0.6], [9.0, 0.6]], to: output, label: "$W^\\mathrm{out}_\\mathrm{inp}$", label_offset: [0, -0.3], style: dashed, color: red}
