"""Where cells are computed: on this machine, or on a Dask cluster."""
