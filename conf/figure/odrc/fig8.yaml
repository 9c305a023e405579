title: A cerebellar circuit for trace eyeblink conditioning, read as an ODRC
source: Kawai et al. 2024, Figure 8
caption: Hippocampal oscillations keep the granule layer active through the trace interval. The error from the inferior olive depresses the orange synapses.
size_in: [7.0, 3.7]

panels:
  diagram:
    kind: schematic
    extent: [14, 6.8]
    nodes:
      cortex: {at: [8.05, 3.5], shape: frame, size: [5.9, 3.7], label: Cerebellar cortex}
      hippocampus: {at: [1.15, 6.0], size: [2.1, 0.9], color: pink, label: "Hippocampus\n(oscillations)"}
      prefrontal: {at: [3.8, 6.0], size: [1.8, 0.9], color: pink, label: "Prefrontal\ncortex"}
      stimulus: {at: [1.15, 3.4], shape: pulse, size: [1.5, 0.9], color: black, label: "Conditioned\nstimulus"}
      pons: {at: [3.8, 3.4], size: [1.5, 0.9], label: "Pontine\nnuclei"}
      granule: {at: [6.7, 3.4], shape: network, size: [2.2, 2.2], color: green, label: Granule layer}
      purkinje: {at: [9.9, 3.4], size: [1.5, 0.9], color: orange, label: "Purkinje\ncells"}
      nuclei: {at: [12.6, 3.4], size: [2.4, 0.9], color: blue, label: "Deep cerebellar\nnuclei"}
      olive: {at: [9.9, 6.0], size: [1.5, 0.9], color: red, label: "Inferior\nolive"}
      response: {at: [13.0, 1.3], shape: text, size: [1.8, 0.8], label: "Conditioned\nresponse"}
    arrows:
      - {from: hippocampus, to: prefrontal}
      - {from: prefrontal, to: pons}
      - {from: stimulus, to: pons}
      - {from: pons, to: granule}
      - {from: [7.6, 3.95], to: purkinje, color: orange}
      - {from: [7.8, 3.4], to: purkinje, color: orange}
      - {from: [7.6, 2.85], to: purkinje, color: orange}
      - {from: purkinje, to: nuclei}
      - {from: [13.0, 2.9], to: response}
      - {from: nuclei, via: [[12.6, 6.0]], to: olive}
      - {from: olive, to: purkinje, color: red, style: dashed, label: Error, label_offset: [0.45, 0]}
      - {from: [11.8, 2.9], via: [[11.8, 0.7], [3.8, 0.7]], to: pons, label: Feedback}
