spatial_spectrum:
  _target_: pipeline.metrics.attractor.SpatialSpectrum
  floor: 1.0e-3   # our choice, on the true field
