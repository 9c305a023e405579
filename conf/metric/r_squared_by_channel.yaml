r_squared_by_channel:
  _target_: pipeline.metrics.scores.RSquaredByChannel
  names: null   # by default, the channels' numbers
