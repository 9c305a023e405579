title: Four ways to reconstruct an input
source: Yamada et al. 2025, Figure 1
caption: Red marks what is learned or estimated; dashed arrows show the knowledge that this uses.
size_in: [7.0, 4.0]
layout: [a b, c d]

every:
  panel:
    kind: schematic
    extent: [8, 4.1]
    nodes:   # each panel adds what lies between, and its labels
      input: {at: [0.7, 2.7], shape: wave, size: [1.1, 0.7], color: black, label_above: true}
      output: {at: [7.3, 2.7], shape: wave, size: [1.1, 0.7], color: red, label: Estimate, label_above: true}
      knowledge: {at: [5.3, 0.8], size: [4.2, 0.95]}

panels:
  a:
    title: Supervised readout
    nodes:
      input: {label: "Input $d_t$"}
      reservoir: {at: [2.9, 2.7], shape: network, size: [1.5, 1.5], color: blue, label: "Reservoir $r_t$", label_above: true}
      readout: {at: [5.3, 2.7], size: [1.6, 0.9], color: red, label: "Readout\n$W_\\mathcal{D}$"}
      knowledge: {label: "The input itself,\nas training data"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
      - {from: input, via: [[0.7, 0.8]], to: knowledge, style: dashed}
      - {from: knowledge, to: readout, style: dashed}
  b:
    title: Noise filtering
    nodes:
      input: {label: State}
      observed: {at: [2.9, 2.7], shape: noisy_wave, size: [1.4, 0.8], color: blue, label: Noisy observation, label_above: true}
      filter: {at: [5.3, 2.7], size: [1.6, 0.9], color: red, label: Filter}
      knowledge: {label: "Models of the system\nand of the observation"}
    arrows:
      - {from: input, to: observed}
      - {from: observed, to: filter}
      - {from: filter, to: output}
      - {from: knowledge, to: filter, style: dashed}
  c:
    title: Blind source separation
    nodes:
      input: {label: Sources}
      mixing: {at: [2.9, 2.7], size: [1.5, 0.9], color: blue, label: "Unknown\nmixing"}
      unmixing: {at: [5.3, 2.7], size: [1.6, 0.9], color: red, label: Unmixing}
      knowledge: {label: "The mixing is invertible;\nstatistics of the sources"}
    arrows:
      - {from: input, to: mixing}
      - {from: mixing, to: unmixing}
      - {from: unmixing, to: output}
      - {from: knowledge, to: unmixing, style: dashed}
  d:
    title: Unsupervised readout (proposed)
    nodes:
      input: {label: "Input $d_t$"}
      reservoir: {at: [2.9, 2.7], shape: network, size: [1.5, 1.5], color: blue, label: "Reservoir $r_t$", label_above: true}
      readout: {at: [5.3, 2.7], size: [1.6, 0.9], color: red, label: "Readout\n$W_\\mathcal{R}$"}
      knowledge: {size: [3.6, 0.95], label: "Known $A$, $B$ and $\\sigma$;\n$A$ and $\\sigma$ invertible"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
      - {from: reservoir, via: [[2.9, 0.8]], to: knowledge, style: dashed}
      - {from: knowledge, to: readout, style: dashed}
