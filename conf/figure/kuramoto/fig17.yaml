title: Concatenated reservoirs
source: Park 2020, Figure 17
caption: The reservoirs are independent draws that hear the same input. Only the red readout is trained.
size_in: [5.8, 3.4]

panels:
  parts:
    kind: schematic
    extent: [11, 6]
    nodes:
      input: {at: [0.8, 3.2], shape: wave, size: [1.3, 0.7], color: black, label: "Input $u$"}
      first: {at: [3.5, 5.2], shape: network, size: [1.2, 1.2], color: blue, label: "$r_1$"}
      second: {at: [3.5, 3.2], shape: network, size: [1.2, 1.2], color: blue, label: "$r_2$"}
      gap: {at: [3.5, 1.95], shape: text, size: [0.3, 0.3], label: "⋮"}
      last: {at: [3.5, 1.1], shape: network, size: [1.2, 1.2], color: blue, label: "$r_m$"}
      joined: {at: [6.2, 3.2], size: [1.1, 2.6], label: "$r_1$\n$r_2$\n⋮\n$r_m$"}
      readout: {at: [8.2, 3.2], size: [1.2, 0.9], color: red, label: "$W_\\mathrm{out}$"}
      output: {at: [10.2, 3.2], shape: wave, size: [1.3, 0.7], color: black, label: "Output $\\hat y$"}
    arrows:
      - {from: input, to: first}
      - {from: input, to: second}
      - {from: input, to: last}
      - {from: first, to: joined}
      - {from: second, to: joined}
      - {from: last, to: joined}
      - {from: joined, to: readout}
      - {from: readout, to: output}
