name: slurm
workers: 16             # how many jobs at a time, each one worker on one core
gpus: null              # with backend=jax, how many of them have a GPU; by default 1
memory_gb: 4            # of each job
walltime: "24:00:00"    # of each job; one that ends is replaced
queue: null             # the partition
gpu_queue: null         # that of the jobs with a GPU, if it is another
account: null
interface: null         # the network that reaches the nodes, such as ib0
wait_minutes: 1440      # how long to wait while no job runs
options: {}             # further arguments of dask_jobqueue.SLURMCluster
