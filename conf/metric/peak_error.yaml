peak_error:
  _target_: pipeline.metrics.output_details.PeakError
