"""From Hydra's YAML to checked objects."""
