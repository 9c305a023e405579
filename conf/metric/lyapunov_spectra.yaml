lyapunov_spectra:
  _target_: pipeline.metrics.attractor.LyapunovSpectra
  channels: [0, 1, 2]
  stride: 4             # our choice, on the true lorenz_fine, as are the next two
  evolution_steps: 40
  n_neighbours: 10
