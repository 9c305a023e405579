# The Kuramoto reservoir, made robust for any data: it always locks, and its kicks are gentle.
defaults: [kuramoto_thesis, _self_]

balanced_signs: true     # our choice
kick: 0.1                # our choice
kicked_frequency: null   # our choice: the fastest oscillators
