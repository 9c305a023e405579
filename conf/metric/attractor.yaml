attractor:
  _target_: pipeline.metrics.attractor.AttractorLikeness
  lag_steps: 10      # our choice: about a quarter of a turn of the Lorenz orbit, at step 0.02
  n_neighbours: 20   # our choice
