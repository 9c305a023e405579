title: The ring runs in double precision, and draws every value of its noise anew
basis: text
source: The equations of the Methods, without our two approximate shortcuts
items: [fig3, fig4, fig5, fig7, fig8, fig9, fig10, fig11, fig12, fig14]
changes:
  ring:
    where: {model: rebasics_1d}
    set: {model.precision: float64, model.noise_source: fresh}
