# One sheet for any reservoir: docs/characterising.md. All our choice.
defaults: [_character, _self_]

_target_: pipeline.tasks.characterise.Characterise
n_steps: 20000       # for memory, capacity and the kernel rank
washout_steps: 500
distinct_targets: true
n_stream_steps: 24   # for the generalisation rank
n_shared_steps: 4
n_pairs: 10          # for the exponent, and for convergence
n_pair_steps: 500
