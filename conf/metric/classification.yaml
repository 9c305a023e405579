classification:
  _target_: pipeline.metrics.classes.Classification
