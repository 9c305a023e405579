name: local
workers: null     # by default, and at most, all usable cores
gpus: null        # with backend=jax; by default, and at most, all that JAX finds
memory_gb: null   # for all running cells together; by default, what the machine or container has
