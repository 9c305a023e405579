r_squared_by_channel:
  _target_: pipeline.metrics.output_details.RSquaredByChannel
  names: null   # by default, the channels' numbers
