title: Prediction in closed loop
source: Park 2020, Figure 4
caption: After training, each output is the next input.
size_in: [5.6, 2.2]

panels:
  loop:
    kind: schematic
    extent: [10, 3.4]
    nodes:
      input: {at: [0.9, 2.3], size: [1.4, 0.8], color: black, label: "$u(t)$"}
      reservoir: {at: [3.6, 2.3], shape: network, size: [1.8, 1.8], color: blue, label: "Reservoir $r$"}
      readout: {at: [6.4, 2.3], size: [1.6, 0.9], label: "Trained\n$W_\\mathrm{out}$"}
      output: {at: [9.0, 2.3], color: red, label: "$\\hat u(t + 1)$"}
    arrows:
      - {from: input, to: reservoir, label: "$W_\\mathrm{in}$"}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
      - {from: output, via: [[9.0, 0.5], [0.9, 0.5]], to: input, label: One step later, label_offset: [0, -0.25], color: red}
