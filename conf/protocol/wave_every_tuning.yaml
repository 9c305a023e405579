# Figures 2 to 5 stand on the same cells: one readout a seed, tested in every tuning.
defaults: [wave_training, _self_]

model: wave
model.grid_size: {paper: 40, smoke: 6}
task.adaptations: [c, k, c_and_k, passive_k, c_and_passive_k]
task.speed_changes: [-0.1, -0.05, 0.05, 0.1]   # paper
metric: [beat_scores, matched_intervals, beat_shifts, undesired_peaks, beat_example]
