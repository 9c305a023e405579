# The groups alone, from which the runner composes each figure, model, task and metric.
defaults:
  - model: null
  - task: null
  - metric: null
  - figure: null
