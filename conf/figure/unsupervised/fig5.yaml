title: Filtering noise with what was learned under less noise
source: Yamada et al. 2025, Figure 5
caption: The reservoir is the same in both phases, and neither learning nor filtering sees an input.
size_in: [7.0, 3.6]

panels:
  diagram:
    kind: schematic
    extent: [14, 6.5]
    nodes:
      training: {at: [7, 5.2], shape: frame, size: [13.8, 2.4], label: (i) Learning}
      testing: {at: [7, 1.9], shape: frame, size: [13.8, 3.6], label: (ii) Test}
      weak: {at: [1.5, 5.2], shape: wave, size: [1.6, 0.7], color: black, label: "Weak noise $d_t^{(1)}$"}
      first: {at: [4.2, 5.2], shape: network, size: [1.4, 1.4], color: blue}
      prior: {at: [8.6, 5.2], size: [4.2, 1.1], color: red, label: "Readout $W_\\mathcal{R}^{(1)}$, replica $\\hat f_\\mathcal{R}^{(1)}$\nand its error covariance $\\hat Q$"}
      strong: {at: [1.5, 1.9], shape: noisy_wave, size: [1.6, 0.8], color: black, label: "Strong noise $d_t^{(2)}$"}
      second: {at: [4.2, 1.9], shape: network, size: [1.4, 1.4], color: blue}
      filter: {at: [7.2, 1.1], size: [2.1, 1.0], color: green, label: "Adaptive\nKalman filter"}
      direct: {at: [10.2, 2.7], size: [1.2, 0.8], color: red, label: "$W_\\mathcal{R}^{(1)}$"}
      after: {at: [10.2, 1.1], size: [1.2, 0.8], color: red, label: "$W_\\mathcal{R}^{(1)}$"}
      noisy: {at: [12.6, 2.7], shape: noisy_wave, size: [1.6, 0.7], color: red, label: Unfiltered}
      clean: {at: [12.6, 1.1], shape: wave, size: [1.6, 0.7], color: red, label: Filtered}
    arrows:
      - {from: weak, to: first}
      - {from: first, to: prior, label: "$r_t^{(1)}$", label_offset: [0, 0.3]}
      - {from: strong, to: second}
      - {from: second, via: [[5.5, 1.9], [5.5, 2.7]], to: direct}
      - {from: [5.5, 1.9], via: [[5.5, 1.1]], to: filter, label: "$r_t^{(2)}$", label_offset: [-0.5, 1.95]}
      - {from: filter, to: after, label: "$r_t^{(2 \\to 1)}$", label_offset: [0, 0.3]}
      - {from: direct, to: noisy}
      - {from: after, to: clean}
      - {from: [7.2, 4.65], to: filter, style: dashed, color: red}
      - {from: [10.2, 4.65], to: direct, style: dashed, color: red}
