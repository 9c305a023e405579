title: The noise scales with the root of the step, which makes it 0.0032 where we have 0.001
basis: search
source: The paper does not say how its noise is integrated. We tried this because all our scores were above its own.
items: [fig9, fig10, fig12, fig14]
changes:
  noise:
    where: {model: [rebasics_1d, rebasics_2d, rebasics_modular, rebasics_esn]}
    set: {model.noise_std: 0.0032}
