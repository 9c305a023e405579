"""rc-repro: reservoir-computing papers as experiments that anyone can rerun, vary and check."""
