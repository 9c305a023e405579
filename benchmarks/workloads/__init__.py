"""Each module here has a list, ``WORKLOADS``. Importing one does no work."""
