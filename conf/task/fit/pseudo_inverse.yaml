# The readout of Park 2020, section 3.2.
_target_: pipeline.readouts.driven.Fit
penalty: 0.0         # paper
intercept: false     # paper
solver: qr           # our choice
washout_steps: 500   # our choice
