title: Oscillation-driven reservoir computing with feedback
source: Kawai et al. 2024, Figure 1
caption: Oscillators and an onset pulse drive a fixed random reservoir, whose output is fed back. Only the orange weights are trained, by recursive least squares.
size_in: [7.0, 5.2]

every:
  panel:
    kind: schematic
    extent: [14, 4.7]
    nodes:   # each panel adds its three oscillators
      pulse: {at: [4.4, 0.85], shape: pulse, size: [1.3, 0.6], color: black, label: "Onset $s(t)$"}
      reservoir: {at: [7.4, 2.5], shape: network, size: [2.8, 2.8], color: green, label: Reservoir, label_above: true}
      readout: {at: [10.9, 2.5], shape: circle, size: [0.8, 0.8], color: orange, label: "$\\Sigma$"}
      output: {at: [12.9, 2.5], shape: pulse, size: [1.7, 1.0], color: blue, label: "Output $\\mathbf{y}(t)$"}

panels:
  a:
    title: Sine ODRC
    nodes:
      first: {at: [2.2, 3.8], shape: wave, size: [2.2, 0.7], color: pink, label: "Sines $\\mathbf{o}(t)$", label_above: true}
      second: {at: [2.2, 2.8], shape: wave, size: [1.5, 0.7], color: pink}
      third: {at: [2.2, 1.8], shape: wave, size: [0.9, 0.7], color: pink}
    arrows:
      - {from: first, to: reservoir, label: "$W_\\mathrm{os}$", label_offset: [0.1, 0.3]}
      - {from: second, to: reservoir}
      - {from: third, to: reservoir}
      - {from: pulse, to: reservoir, label: "$W_\\mathrm{in}$", label_offset: [0.25, -0.25]}
      - {from: [8.55, 3.1], to: readout, color: orange, label: "$W_\\mathrm{ro}$", label_offset: [0.1, 0.35]}
      - {from: [8.75, 2.5], to: readout, color: orange}
      - {from: [8.55, 1.9], to: readout, color: orange}
      - {from: readout, to: output}
      - {from: readout, via: [[10.9, 0.45], [7.4, 0.45]], to: reservoir, label: "Feedback $W_\\mathrm{fb}$", label_offset: [0, 0.25]}
  b:
    title: Neural ODRC
    nodes:
      first: {at: [2.2, 3.8], shape: network, size: [0.95, 0.95], color: pink, label: "Small networks $\\mathbf{o}(t)$", label_above: true}
      second: {at: [2.2, 2.75], shape: network, size: [0.95, 0.95], color: pink}
      third: {at: [2.2, 1.7], shape: network, size: [0.95, 0.95], color: pink}
    arrows:
      - {from: first, to: reservoir, label: "$W_\\mathrm{os}$", label_offset: [0.1, 0.3]}
      - {from: second, to: reservoir}
      - {from: third, to: reservoir}
      - {from: pulse, to: reservoir, label: "$W_\\mathrm{in}$", label_offset: [0.25, -0.25]}
      - {from: [8.55, 3.1], to: readout, color: orange, label: "$W_\\mathrm{ro}$", label_offset: [0.1, 0.35]}
      - {from: [8.75, 2.5], to: readout, color: orange}
      - {from: [8.55, 1.9], to: readout, color: orange}
      - {from: readout, to: output}
      - {from: readout, via: [[10.9, 0.45], [7.4, 0.45]], to: reservoir, label: "Feedback $W_\\mathrm{fb}$", label_offset: [0, 0.25]}
      - {from: pulse, via: [[0.9, 0.85], [0.9, 3.8]], to: first}
      - {from: [0.9, 2.75], to: second}
      - {from: [0.9, 1.7], to: third}
