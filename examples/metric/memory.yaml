memory:
  _target_: recall.Memory
