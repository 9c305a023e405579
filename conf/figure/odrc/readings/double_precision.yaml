title: The ODRC runs in double precision, where ours has single
basis: program
source: github.com/Kawai-Yuji/ODRC, which is in MATLAB
items: [fig5, fig6, fig7, figA10, figA11, figA12, figA13, figA14, figA15, figA16]
changes:
  precision:
    where: {model: [odrc_sine, odrc_neural]}
    set: {model.precision: float64}
