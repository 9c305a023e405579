# A reading is another defensible choice of settings, under which the same claims are judged.
title: The input is strong enough to bend the units' response
basis: text
source: The study leaves the strength of the input open
items: [fig1]
changes:
  input:
    set: {model.input_scale: 1.0}
