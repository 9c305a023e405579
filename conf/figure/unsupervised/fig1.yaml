title: Four ways to reconstruct an input
source: Yamada et al. 2025, Figure 1
caption: Red marks what is learned or estimated; dashed arrows show the knowledge that this uses.
size_in: [7.0, 4.0]
layout: [a b, c d]

define:
  source: &source {at: [0.7, 2.7], shape: wave, size: [1.1, 0.7], color: black, label: "Input $d_t$", label_above: true}
  result: &result {at: [7.3, 2.7], shape: wave, size: [1.1, 0.7], color: red, label: Estimate, label_above: true}
  reservoir: &reservoir {at: [2.9, 2.7], shape: network, size: [1.5, 1.5], color: blue, label: "Reservoir $r_t$", label_above: true}
  learned: &learned {at: [5.3, 2.7], size: [1.6, 0.9], color: red}
  knowledge: &knowledge {at: [5.3, 0.8], size: [4.2, 0.95]}

panels:
  a:
    kind: schematic
    title: Supervised readout
    extent: [8, 4.1]
    nodes:
      input: *source
      reservoir: *reservoir
      readout: {<<: *learned, label: "Readout\n$W_\\mathcal{D}$"}
      output: *result
      knowledge: {<<: *knowledge, label: "The input itself,\nas training data"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
      - {from: input, via: [[0.7, 0.8]], to: knowledge, style: dashed}
      - {from: knowledge, to: readout, style: dashed}
  b:
    kind: schematic
    title: Noise filtering
    extent: [8, 4.1]
    nodes:
      input: {<<: *source, label: State}
      observed: {at: [2.9, 2.7], shape: noisy_wave, size: [1.4, 0.8], color: blue, label: Noisy observation, label_above: true}
      filter: {<<: *learned, label: Filter}
      output: *result
      knowledge: {<<: *knowledge, label: "Models of the system\nand of the observation"}
    arrows:
      - {from: input, to: observed}
      - {from: observed, to: filter}
      - {from: filter, to: output}
      - {from: knowledge, to: filter, style: dashed}
  c:
    kind: schematic
    title: Blind source separation
    extent: [8, 4.1]
    nodes:
      input: {<<: *source, label: Sources}
      mixing: {at: [2.9, 2.7], size: [1.5, 0.9], color: blue, label: "Unknown\nmixing"}
      unmixing: {<<: *learned, label: Unmixing}
      output: *result
      knowledge: {<<: *knowledge, label: "The mixing is invertible;\nstatistics of the sources"}
    arrows:
      - {from: input, to: mixing}
      - {from: mixing, to: unmixing}
      - {from: unmixing, to: output}
      - {from: knowledge, to: unmixing, style: dashed}
  d:
    kind: schematic
    title: Unsupervised readout (proposed)
    extent: [8, 4.1]
    nodes:
      input: *source
      reservoir: *reservoir
      readout: {<<: *learned, label: "Readout\n$W_\\mathcal{R}$"}
      output: *result
      knowledge: {<<: *knowledge, size: [3.6, 0.95], label: "Known $A$, $B$ and $\\sigma$;\n$A$ and $\\sigma$ invertible"}
    arrows:
      - {from: input, to: reservoir}
      - {from: reservoir, to: readout}
      - {from: readout, to: output}
      - {from: reservoir, via: [[2.9, 0.8]], to: knowledge, style: dashed}
      - {from: knowledge, to: readout, style: dashed}
