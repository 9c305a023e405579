"""Where and when cells are computed: costs, scheduling and the pools of workers."""
