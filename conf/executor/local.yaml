name: local
workers: null  # by default, all usable cores
