_target_: cycle.Cycle   # the module, then the class
n_units: 100
weight: 0.9
input_scale: 0.5
leak: 1.0

# Optional: what the league may choose from, on its pilot seeds.
_league_:
  candidates:
    - {input_scale: 0.5}
    - {input_scale: 0.1}
    - {leak: 0.3}
    - {leak: 0.03, weight: 1.2}
