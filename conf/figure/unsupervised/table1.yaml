title: Numerical errors between the supervised and the unsupervised readout
source: Yamada et al. 2025, Table 1
caption: The least and the greatest value over seeds. Row 1a is our addition.
size_in: [7.0, 2.2]

studies:
  lorenz:
    set: {protocol: unsupervised_replication}
    first_seed:
      lorenz:
        metric: [attractor, end_point_gap, rounding_errors, traces]
        metric.traces.names: [training_input, target, output]
        metric.traces.max_samples: 5000
    seeds: {paper: 10, smoke: 2}

panels:
  table:
    kind: table
    header: Frobenius norm of
    columns:
      - {label: Min., statistic: min}
      - {label: Max., statistic: max}
    rows:
      - {label: "1.  $W_\\mathcal{R} - W_\\mathcal{D}$", value: readout_gap, paper: [1.0e-2, 2.7e-2]}
      - {label: "1a.  With one sample fewer for $W_\\mathcal{R}$", value: readout_gap_one_sample_fewer}
      - {label: "2.  $\\tanh(\\mathrm{arctanh}\\,\\mathcal{R}) - \\mathcal{R}$", value: tanh_round_trip_error, paper: [3.5e-14, 3.6e-14]}
      - {label: "3.  $\\mathcal{R}\\mathcal{R}^+ - I$", value: state_inverse_error, paper: [5.0e-11, 3.0e-10]}
      - {label: "4.  $A^+A - I$", value: input_inverse_error, paper: [3.4e-16, 1.8e-15]}

# Rounding errors depend on the machine, so each row must be within a factor of 10 of the paper's range.
every:
  check: {kind: bound, statistic: geometric_mean}

claims:
  - id: row1-readout-gap
    statement: table1
    says: The two readouts differ by 1.0e-2 to 2.7e-2.
    paper_value: 1.0e-2 to 2.7e-2
    check: {value: readout_gap, at_least: 1.0e-3, at_most: 2.7e-1}
  - id: row2-tanh-round-trip
    statement: table1
    says: Inverting tanh and applying it again changes the states by 3.5e-14 to 3.6e-14.
    paper_value: 3.5e-14 to 3.6e-14
    check: {value: tanh_round_trip_error, at_least: 3.5e-15, at_most: 3.6e-13}
  - id: row3-state-inverse
    statement: table1
    says: The pseudo-inverse of the states misses the identity by 5.0e-11 to 3.0e-10.
    paper_value: 5.0e-11 to 3.0e-10
    check: {value: state_inverse_error, at_least: 5.0e-12, at_most: 3.0e-9}
  - id: row4-input-inverse
    statement: table1
    says: The pseudo-inverse of the input weights misses the identity by 3.4e-16 to 1.8e-15.
    paper_value: 3.4e-16 to 1.8e-15
    check: {value: input_inverse_error, at_least: 3.4e-17, at_most: 1.8e-14}
