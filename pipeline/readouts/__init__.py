"""Rules that train or filter a readout."""
