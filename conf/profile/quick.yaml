# Shows the trend in at most 10 minutes a figure on two cores; equals paper wherever that fits.
name: quick
judges_claims: true
