name: dask
address: null      # of a running scheduler; without it, a cluster is started on this machine
workers: null      # how many cells at a time; by default, one for each core or worker thread
gpus: null         # with backend=jax, as for local workers; with an address, how many the plan counts on
memory_gb: null    # with an address, the most that one cell may need
wait_minutes: 10   # how long to wait while there is no worker
options: {}        # further arguments of distributed.LocalCluster
