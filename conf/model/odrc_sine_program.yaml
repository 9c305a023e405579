# The sine ODRC with the values in which the authors' program (github.com/Kawai-Yuji/ODRC) differs
# from Kawai et al. 2024. Its timing trials are also longer: task.tail_ms=200.
defaults: [odrc_sine, _self_]

rls_penalty: 10.0   # the paper has 1
pulse_height: 2.0   # the paper has 1
