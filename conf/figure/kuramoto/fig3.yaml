title: Reconstruction of an unmeasured variable
source: Park 2020, Figure 3
caption: Red marks what is learned or estimated.
size_in: [5.6, 3.7]

define:
  input: &input {at: [0.9, 1.7], shape: wave, size: [1.3, 0.7], color: black}
  reservoir: &reservoir {at: [3.6, 1.7], shape: network, size: [1.6, 1.6], color: blue, label: Reservoir}
  readout: &readout {at: [6.4, 1.7], size: [1.7, 0.9]}
  output: &output {at: [9.1, 1.7], shape: wave, size: [1.3, 0.7]}

panels:
  a:
    kind: schematic
    title: Training, while both variables are measured
    extent: [10.2, 2.7]
    nodes:
      input: {<<: *input, label: "Measured $u$"}
      reservoir: *reservoir
      readout: {<<: *readout, color: red, label: "Fit\n$W_\\mathrm{out}$, $C$"}
      output: {<<: *output, color: black, label: "Measured $y$"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: output, to: readout, style: dashed}
  b:
    kind: schematic
    title: Afterwards, from the input alone
    extent: [10.2, 2.7]
    nodes:
      input: {<<: *input, label: "Measured $\\tilde u$"}
      reservoir: *reservoir
      readout: {<<: *readout, label: "Fixed\n$W_\\mathrm{out}$, $C$"}
      output: {<<: *output, color: red, label: "Estimate $\\tilde y$"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
