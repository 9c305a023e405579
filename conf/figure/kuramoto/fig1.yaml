title: A recurrent neural network
source: Park 2020, Figure 1
caption: Red marks what training changes, which here is every weight.
size_in: [5.0, 2.1]

panels:
  network:
    kind: schematic
    extent: [10, 3.6]
    nodes:
      input: {at: [0.9, 2.1], shape: wave, size: [1.4, 0.8], color: black, label: "Input $u$"}
      hidden: {at: [5, 2.1], shape: network, size: [2.6, 2.6], color: red, label: Recurrent connections}
      output: {at: [9.1, 2.1], shape: wave, size: [1.4, 0.8], color: black, label: "Output $\\hat y$"}
    arrows:
      - {from: input, to: hidden, label: Input weights, color: red}
      - {from: hidden, to: output, label: Output weights, color: red}
