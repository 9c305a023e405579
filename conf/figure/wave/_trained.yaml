# Figures 2 to 5 stand on the same cells: one readout a seed, tested in every tuning.
define:
  training:
    task: beats
    task.training.n_samples: {paper: 1000, smoke: 2}
    task.training.duration_s: {paper: 30.0, smoke: 3.0}
    task.step_ms: {paper: 6.0, smoke: 40.0}
    task.test_duration_s: {paper: 30.0, smoke: 9.0}
    task.settling_s: {paper: 5.0, smoke: 0.0}
    task.window_steps: {paper: 200, smoke: 50}
  size: {paper: 40, smoke: 6}
  speed_changes: [-0.1, -0.05, 0.05, 0.1]   # paper

studies:
  wave:
    set: ${figure.define.training}
    conditions:
      Wave:
        model: wave
        model.grid_size: ${figure.define.size}
        task.adaptations: [c, k, c_and_k, passive_k, c_and_passive_k]
        task.speed_changes: ${figure.define.speed_changes}
        metric: [beat_scores, beat_shifts, undesired_peaks, beat_example]
    seeds: {paper: 20, quick: 10, smoke: 1}
