title: Reconstruction of an unmeasured variable
source: Park 2020, Figure 3
caption: Red marks what is learned or estimated.
size_in: [5.6, 3.7]

every:
  panel:
    kind: schematic
    extent: [10.2, 2.7]
    nodes:   # each panel adds its labels and colours
      input: {at: [0.9, 1.7], shape: wave, size: [1.3, 0.7], color: black}
      reservoir: {at: [3.6, 1.7], shape: network, size: [1.6, 1.6], color: blue, label: Reservoir}
      readout: {at: [6.4, 1.7], size: [1.7, 0.9]}
      output: {at: [9.1, 1.7], shape: wave, size: [1.3, 0.7]}

panels:
  a:
    title: Training, while both variables are measured
    nodes:
      input: {label: "Measured $u$"}
      readout: {color: red, label: "Fit\n$W_\\mathrm{out}$, $C$"}
      output: {color: black, label: "Measured $y$"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: output, to: readout, style: dashed}
  b:
    title: Afterwards, from the input alone
    nodes:
      input: {label: "Measured $\\tilde u$"}
      readout: {label: "Fixed\n$W_\\mathrm{out}$, $C$"}
      output: {color: red, label: "Estimate $\\tilde y$"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
