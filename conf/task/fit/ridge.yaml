# Ridge regression, with the penalty chosen on the end of the training samples. All our choice.
_target_: pipeline.readouts.driven.Fit
penalty: [0.0, 1.0e-20, 1.0e-18, 1.0e-16, 1.0e-14, 1.0e-12, 1.0e-10, 1.0e-8, 1.0e-6, 1.0e-4, 1.0e-2, 1.0, 100.0]
intercept: true
solver: qr
washout_steps: 100
