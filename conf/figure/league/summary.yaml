# Ours, and no paper's. docs/league.md explains it.
title: "The league: every model on every task"
source: rc-repro's own comparison, not a paper's
caption: >-
  Score (mean ± s.d. over seeds; higher is better), and below it the CPU time of one seed. Shading is
  the share of the column's best. Every model has ${figure.define.n_features} readout features, and
  the best of up to ${figure.define.n_candidates} settings on pilot seeds. These tasks are smaller than the papers'.
size_in: [7.0, 5.4]
define: {n_features: 100, n_candidates: 4}

every:
  study:
    seeds: {paper: 10, quick: 3, smoke: 1}

studies:
  timing:
    set:
      task: timing
      task.interval_s: {paper: 10, quick: 4, smoke: 0.05}
      task.n_train_trials: {paper: 10, smoke: 1}
      task.n_test_trials: {paper: 10, quick: 3, smoke: 1}
  lorenz:
    set:
      task: reproduce
      task.duration_s: {paper: 10, quick: 4, smoke: 0.05}
      task.n_train_trials: {paper: 10, smoke: 1}
      task.n_test_trials: {paper: 10, quick: 3, smoke: 1}
  observation:
    set: {task: observe, task.n_train_steps: {paper: 2600, smoke: 200}, task.n_test_steps: {paper: 5000, quick: 1000, smoke: 50}, metric: accuracy}
  forecasting:
    set: {task: predict, task.n_train_steps: {paper: 4000, smoke: 200}, task.n_trials: {paper: 10, quick: 5, smoke: 1}}
  capacity:
    set: {task: capacity, task.distinct_targets: false, task.n_steps: {paper: 20000, quick: 5000, smoke: 1000}, task.n_delays: {paper: [60, 24, 14], smoke: [5, 3]}}
  beats:
    set:
      task: beats
      task.adaptations: []   # so that all are tested alike
      task.readout: ridge
      task.intervals_ms: [380, 540, 680]   # within the tempi of training
      task.test_duration_s: {paper: 30, quick: 15, smoke: 8}
      task.training.n_samples: {paper: 200, quick: 24, smoke: 1}
      task.training.duration_s: {paper: 30, quick: 10, smoke: 3}

league:
  n_features: ${figure.define.n_features}
  n_candidates: {paper: "${figure.define.n_candidates}", smoke: 1}
  n_pilot_seeds: {paper: 3, quick: 1}
  scores:
    timing: r_squared
    lorenz: r_squared
    observation: accuracy_db
    forecasting: valid_time
    capacity: capacity
    beats: mean_f_measure
  # For each task, the candidates span the time scales and gains that suit it.
  models:
    odrc_sine:
      candidates: [{}, {band_hz: [1, 10]}, {band_hz: [10, 25]}, {band_hz: [1, 10], g: 1.0}]
      candidates_for:   # a rhythm of its own can only disturb these tasks
        observation: &quiet_odrc
          - {}
          - {g_oscillators: 0, g: 0.9, sample_ms: 10}
          - {g_oscillators: 0, g: 0.9, tau_ms: 1, sample_ms: 1, input_scale: 0.3}
          - {g_oscillators: 0, g: 0.5, tau_ms: 1, sample_ms: 1}
        forecasting: *quiet_odrc
        capacity: *quiet_odrc
        beats: &odrc_on_beats
          - {sample_ms: 1}
          - {g_oscillators: 0, sample_ms: 1, g: 1.0}
          - {g_oscillators: 0, sample_ms: 1}
          - {g_oscillators: 0, sample_ms: 2}
    odrc_neural:
      candidates: [{}, {oscillator_tau_ms: 2}, {g: 1.0}, {oscillator_tau_ms: 5, g: 1.0}]
      candidates_for: {observation: *quiet_odrc, forecasting: *quiet_odrc, capacity: *quiet_odrc, beats: *odrc_on_beats}
    innate:
      set: {n_innate_trials: {paper: 20, smoke: 1}}
      candidates: [{}, {g: 1.8}, {density: 0.3}, {g: 1.8, density: 0.3}]
      candidates_for:
        timing: [{}, {g: 1.8, density: 0.3}, {g: 1.8, density: 0.3, tau_ms: 40}, {g: 1.8, density: 0.3, tau_ms: 80}]
        observation: &quiet_innate
          - {}
          - {g: 0.9, sample_ms: 10}
          - {g: 0.9, tau_ms: 1, sample_ms: 1, input_scale: 0.3, noise_std: 0}
          - {g: 0.5, tau_ms: 1, sample_ms: 1, noise_std: 0}
        forecasting: *quiet_innate
        capacity: *quiet_innate
        beats: [{sample_ms: 1}, {sample_ms: 1, g: 1.0}, {sample_ms: 1, g: 1.8}, {sample_ms: 2}]
    rebasics_1d:
      size: n_outputs
      set: {n_units: 4900, probe_window_ms: {paper: [1000, 2000], smoke: [50, 100]}}
      candidates: [{}, {g: 1.4}, {tau_ms: 5}, {tau_ms: 20}]
      candidates_for:   # below a gain of 1, no unit is active by itself
        observation: &quiet_rebasics
          - {}
          - {min_activity: 0, g: 0.9, tau_ms: 2, sample_ms: 2}
          - {min_activity: 0, g: 0.9, tau_ms: 1, sample_ms: 1, input_scale: 0.3, noise_std: 0}
          - {min_activity: 0, g: 0.5, tau_ms: 1, sample_ms: 1, noise_std: 0}
        forecasting: *quiet_rebasics
        capacity: *quiet_rebasics
        beats: &rebasics_on_beats
          - {sample_ms: 1}
          - {sample_ms: 1, min_activity: 0, g: 1.0}
          - {sample_ms: 1, g: 1.4}
          - {sample_ms: 1, tau_ms: 5}
    rebasics_2d:
      size: n_outputs
      set: {n_units: 4900, probe_window_ms: {paper: [1000, 2000], smoke: [50, 100]}}
      candidates: [{}, {g: 1.4}, {tau_ms: 5}, {tau_ms: 20}]
      candidates_for: {observation: *quiet_rebasics, forecasting: *quiet_rebasics, capacity: *quiet_rebasics, beats: *rebasics_on_beats}
    rebasics_modular:
      size: n_outputs
      set: {n_units: 5000, probe_window_ms: {paper: [1000, 2000], smoke: [50, 100]}}
      candidates: [{}, {g: 1.4}, {tau_ms: 5}, {tau_ms: 20}]
      candidates_for: {observation: *quiet_rebasics, forecasting: *quiet_rebasics, capacity: *quiet_rebasics, beats: *rebasics_on_beats}
    esn:
      candidates: [{}, {input_scale: 0.1, bias: 0.1}, {leak: 0.3}, {leak: 0.03}]
      candidates_for:
        timing: &lasting_esn   # the pulse must echo for seconds
          - {}
          - {leak: 0.1, spectral_radius: 1.3, bias: 0}
          - {leak: 0.03, spectral_radius: 1.3, bias: 0}
          - {leak: 0.01, spectral_radius: 1.5, bias: 0}
        lorenz: *lasting_esn
        observation: &quiet_esn
          - {}
          - {leak: 0.3}
          - {spectral_radius: 0.5}
          - {spectral_radius: 0.5, input_wiring: all, bias: 0.5}
        forecasting: *quiet_esn
        beats: [{}, {input_scale: 0.1, bias: 0.1}, {leak: 0.1, spectral_radius: 1.3, bias: 0.1}, {leak: 0.2, spectral_radius: 1.5, bias: 0.1}]
    kuramoto:
      candidates: [{}, {kick: 0.4}, {response_time: 0.3}, {response_time: 0.03}]
      candidates_for:
        timing: &slow_kuramoto
          - {n_readings: 1, response_time: 0.1}
          - {n_readings: 1, response_time: 0.01}
          - {n_readings: 1, response_time: 0.01, kick: 0.01}
          - {n_readings: 1, response_time: 0.001, kick: 0.01}
        lorenz: *slow_kuramoto
        beats:   # its features differ so little that the usual penalty would flatten the output
          - {n_readings: 1, response_time: 0.1}
          - {n_readings: 1, response_time: 0.1, task.penalty: 1.0e-14}
          - {n_readings: 1, response_time: 0.03, task.penalty: 1.0e-14}
          - {n_readings: 1, response_time: 0.01, kick: 0.01, task.penalty: 1.0e-14}
    wave:
      size: grid_size
      candidates:   # undamped, it never forgets, which suits only the beats
        - {}
        - {leak: 0.3}
        - {leak: 1.0, noise: 0, input_scale: 1.0, damping: 0.3, pressure_damping: 0.3}
        - {leak: 1.0, noise: 0, input_scale: 1.0, damping: 0.1, pressure_damping: 0.1}
      candidates_for:
        timing: &ringing_wave [{}, {input_scale: 1.0}, {input_scale: 0.1, noise: 0}, {input_scale: 0.1, noise: 0, leak: 0.01}]
        lorenz: *ringing_wave

panels:
  league:
    kind: league
    headings:
      timing: "Timing\n$R^2$"
      lorenz: "Lorenz\nreproduction\n$R^2$"
      observation: "Observation\nsignal over\nerror (dB)"
      forecasting: "Forecasting\nvalid time\n(Lorenz units)"
      capacity: "Capacity\nto degree 3"
      beats: "Beats\nF-measure"
