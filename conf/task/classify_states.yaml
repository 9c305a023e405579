# What task=classify becomes with model=recorded: reading the class out of recorded states.
defaults: [classify, _self_]

_target_: pipeline.tasks.files.classify.ClassifyStates
inputs: null
