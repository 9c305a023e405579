accuracy:
  _target_: pipeline.metrics.accuracy.Accuracy
