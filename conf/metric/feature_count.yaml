feature_count:
  _target_: pipeline.metrics.size.FeatureCount
