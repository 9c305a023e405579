capacity:
  _target_: pipeline.metrics.capacity.InformationCapacity
  significance: 6.0   # our choice: standard deviations above what chance explains
  highest_low_degree: 3   # Park 2020, Figure 16
