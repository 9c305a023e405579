# The page that a single cell of a task ends with. The keys are those of a figure, without `every`.
characterise:
  title: Character of a reservoir
  caption: >-
    A step is one random input. A rank counts the directions above the dashed line. A distance of 1 is that between unrelated
    states, and a level end far below it is the limit of rounding.
  size_in: [7.0, 7.2]
  layout: [a b, c d, e f]
  panels: &character_panels
    a:
      kind: lines
      title: Memory
      x: {column: delay, label: Delay (steps), log: true}
      y: {label: "Share recalled, $R^2$", limits: [-0.03, 1.3], ticks: [0, 0.25, 0.5, 0.75, 1]}
      layers: {y: memory_by_delay}
      notes:
        - {value: memory_capacity, text: "Memory capacity {mean:.3g}, from delay 1"}
        - {value: detection_limit, text: "Shares below {mean:.2g} count as 0"}
    b:
      kind: lines
      title: Ranks
      x: {column: direction, label: Principal direction, log: true}
      y: {label: Spread over the widest, log: true, headroom: 0.25}
      layers:
        - {y: kernel_spectrum, label: Any inputs, color: blue}
        - {y: generalisation_spectrum, label: Same last inputs, color: orange}
        # A setting is one number, and `where` lays it along the spectrum's directions.
        - {y: metric.character.rank_threshold, where: {kernel_spectrum: {from: 0}}, color: grey, style: dashed, width: 0.8}
      legend: above
      notes:
        - {value: kernel_rank, text: "Kernel rank {mean:.0f}"}
        - {value: generalisation_rank, text: "Generalisation rank {mean:.0f}"}
    c:
      kind: bars
      title: Capacity
      x: {column: degree, label: Degree of the target}
      y: {label: "Capacity, with delay 0", headroom: 0.25}
      layers: {y: capacity_by_degree}
      stacked: true   # one seed needs no mark of its own
      notes:
        - {value: total_capacity, text: "Total {mean:.4g}"}
        - {value: numerical_rank, text: "At most {mean:.0f}, the numerical rank"}
    d:
      kind: lines
      title: NARMA
      x: {column: step, label: Test step}
      y: {label: $y$, headroom: 0.12}
      layers:
        - {y: narma_target, label: Target, color: black, width: 0.8}
        - {y: narma_output, label: Output, color: blue}
      legend: above
      notes: {value: narma_nrmse, text: "NRMSE {mean:.3g}"}
    e:
      kind: lines
      title: After a nudge
      x: {column: step, label: Steps of equal input, log: true}
      y: {label: Distance, log: true, limits: [1.0e-13, 1.0e+3]}
      layers: {y: nudge_distance}
      notes: {value: conditional_lyapunov, text: "Conditional Lyapunov exponent ${mean:.3f}$ per step"}
    f:
      kind: lines
      title: From two starts
      x: {column: step, label: Steps of equal input, log: true}
      y: {label: Distance, log: true, limits: [1.0e-13, 1.0e+3]}
      layers: {y: start_distance}
      notes: {value: converging_share, text: "{mean:.0%} of the pairs converge"}

characterise_file:
  title: Character of a reservoir
  caption: A step is one row. The rank counts the directions above the dashed line.
  size_in: [7.0, 7.2]
  layout: [a b, c d, e f]
  panels: *character_panels
