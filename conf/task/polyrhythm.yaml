# The spectra of a grid that hears two rhythms, as in Yuan, Wiggins and Botteldooren 2024.
_target_: pipeline.tasks.polyrhythm.Polyrhythm
_metrics_: [resonances]
tempo_hz: 1.2            # paper: 1.2 or 2.4
beat_multiples: [2, 3]   # paper: 1:2, 1:3 or 2:3
settling_s: 0.0          # paper: the whole sample
duration_s: 30.0         # paper
step_ms: 6.0             # paper
pulse_width_ms: 200.0    # ours
end_share: 0.25          # ours
max_frequency_hz: 5.0    # ours
