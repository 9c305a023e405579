# Settings as in a study. Each cell ends before chaos can amplify another processor's rounding, and
# is well conditioned. Together they take every class, and every branch of a kernel.
# `tolerance` is a share of a series' size: 1e-7 unless given.
shared:
  - &single {tolerance: 2.0e-3}
  - &timing {task: timing, task.interval_s: 0.05, task.tail_ms: 20, task.n_train_trials: 2, task.n_test_trials: 2, model.lead_in_ms: 60}
  - &curve {<<: *timing, task.interval_s: [0.03, 0.07]}
  - &pattern {task: reproduce, task.duration_s: 0.08, task.n_train_trials: 2, task.n_test_trials: 2, task.signal.burn_in_samples: 100}
  - &sine {model: odrc_sine, model.n_units: 30, model.lead_in_ms: 60}
  - &neural {model: odrc_neural, model.n_units: 30, model.n_oscillators: 2, model.oscillator_units: 30, model.probe_window_ms: [0, 60], model.lead_in_ms: 60}
  - &open {model.n_units: 200, model.n_outputs: 10, model.probe_window_ms: [20, 40], model.precision: float64, model.lead_in_ms: 60}
  - &ring {<<: *open, model: rebasics_1d}
  - &esn {model: esn, model.n_units: 20, model.mean_degree: 3, model.spectral_radius: 0.8}
  - &dense {model: esn_dense, model.n_units: 6}
  - &kuramoto {model: kuramoto, model.n_units: 6, model.n_readings: 2}
  - &fit {task.n_train_steps: 80, task.n_test_steps: 20, task.fit.washout_steps: 10, task.fit.penalty: 1.0e-2}
  - &observe {<<: *fit, task: observe, task.signal.burn_in_samples: 5}
  - &predict {<<: *observe, task: predict, task.n_trials: 2, task.trial_spacing_steps: 10, task.n_test_steps: 8}
  - &beats {task: beats, task.training.n_samples: 3, task.batch_size: 2, task.training.duration_s: 3.0, task.step_ms: 40.0, task.test_duration_s: 6.0, task.intervals_ms: [412, 853], task.settling_s: 0.0, task.window_steps: 40}
  - &wave {model: wave, model.grid_size: 4, model.precision: float64, model.leak: 0.2}
  - &denoise {<<: *dense, task: denoise, task.n_steps: 60, tolerance: 1.0e-4}
  - &synchronise {model: kuramoto_network, model.n_units: 8, task: synchronise, task.settling_time: 2.0, task.n_samples: 5}
  - &on_file {task.data: series.csv, tolerance: 1.0e-4}

cells:
  sine: {<<: [*timing, *sine], task.n_traced_units: 2, metric: [timing_score, trial_spread, overlaid_trials, peak_error]}
  sine, its peak: {<<: [*timing, *sine], task.interval_s: 0.2, task.tail_ms: 150, model.g: 0.8, metric: [peak_error]}
  sine, a curve with noise: {<<: [*curve, *sine], model.noise_std: 0.1}
  sine, single precision: {<<: [*pattern, *sine, *single], model.precision: float32}
  sine, no oscillators: {<<: [*pattern, *sine], model.n_oscillators: 0, metric: [r_squared_by_channel, rrmse, traces]}
  sine, no feedback: {<<: [*pattern, *sine], model.g_feedback: 0.0}
  sine, rows in parts: {<<: [*timing, *sine], model.n_units: 950, model.density: 1.0, model.lead_in_ms: 2, model.pulse_ms: 2, task.interval_s: 0.004, task.tail_ms: 2}
  sine, open loop: {<<: [*curve, *sine], model: odrc_sine_open_loop}
  sine, Rössler and beyond:
    <<: [*pattern, *sine]
    model.g: 0.5
    model.g_feedback: 0.3
    model.band_hz: [10, 25]
    task/signal: rossler
    task.signal.step: 0.02
    task.duration_s: 0.15
    task.continuation_s: 0.15
    task.n_reference_stretches: 2
    metric: [continuation, return_map, lyapunov_spectra]
    metric.continuation.lag_steps: 5
    metric.return_map.channel: 0
    metric.lyapunov_spectra.stride: 1
    metric.lyapunov_spectra.evolution_steps: 4
    tolerance: 1.0e-5
  sine, a field and beyond:
    <<: [*pattern, *sine]
    task/signal: kuramoto_sivashinsky
    task.signal.n_points: 16
    task.signal.start_modes: [[0.6, 0.6], [0.6, 0.6]]
    task.scale_channels: together
    task.continuation_s: 0.04
    task.n_reference_stretches: 2
    metric: [continuation, space_time]
    metric.continuation.lag_steps: 5
    metric.continuation.n_modes: 3
  sine, a field with a mean and a tail: {<<: [*pattern, *sine], task/signal: kuramoto_sivashinsky, task.signal.n_points: 16, task.signal.mean: 0.15, task.signal.start_modes: [[0.6, -0.6]], task.tail_ms: 10, task.continuation_s: 0.04, task.n_reference_stretches: 2, metric: [spatial_spectrum]}
  neural: {<<: [*timing, *neural], task.n_traced_units: 2}
  neural, single precision: {<<: [*timing, *neural, *single], model.precision: float32}
  innate: {<<: *timing, model: innate, model.n_units: 40, model.n_innate_trials: 2}
  innate, single precision: {<<: [*timing, *single], model: innate, model.n_units: 40, model.n_innate_trials: 2, model.precision: float32}
  sine, driven: {<<: [*observe, *sine], model.noise_std: 0.01, model.g: 0.8}
  neural, driven in closed loop: {<<: [*predict, *neural], model.g: 0.8, model.sample_ms: 1}
  innate, driven: {<<: *observe, model: innate, model.n_units: 40, model.n_innate_trials: 2, model.driven_innate_ms: 40, model.sample_ms: 2}
  ring, driven: {<<: [*observe, *ring], model.sample_ms: 2}

  ring: {<<: [*curve, *ring]}
  ring, one interval: {<<: [*timing, *ring], task.n_traced_units: 2}
  ring, single precision: {<<: [*curve, *single, *ring], model.precision: float32}
  ring, in segments: {<<: [*curve, *ring], model.n_units: 7000, task.n_train_trials: 10, model.lead_in_ms: 50}
  ring, too wide for blocks: {<<: [*pattern, *ring], model.n_neighbours: 120}
  ring, stepwise with fresh noise: {<<: [*curve, *ring], model.solver: rls, model.noise_source: fresh}
  ring, free: {<<: *ring, task: free_run, task.window_ms: [20, 220], task.n_trials: 2, task.n_traced_units: 3, task.distances: [1, 5], metric.spectra.bin_hz: 5.0}
  ring, wider and probed without noise: {<<: *ring, model.neighbours_on_each_side: true, model.noise_std: 0.5, model.probe_noise_std: 0.0, model.min_activity: 0.3, task: free_run, task.window_ms: [20, 220], task.distances: [1], metric.spectra.bin_hz: 5.0, metric.spectra.in_decibels: true}
  ring, periodic: {<<: *ring, task: free_run, task.window_ms: [20, 820], task.distances: [1], metric: periodicity, metric.periodicity.min_lag_s: 0.1, metric.periodicity.min_r_squared: 0.3}
  ring, perturbed: {<<: *ring, task: perturb, task.duration_ms: 200, task.n_trials: 2, metric.local_lyapunov.fit_from_s: 0.05, tolerance: 1.0e-5}
  torus of 4, without noise: {<<: [*curve, *open], model: rebasics_2d, model.n_units: 196, model.noise_std: 0.0}
  torus of 8, single precision: {<<: [*curve, *single, *open], model: rebasics_2d, model.n_units: 2500, model.n_neighbours: 8, model.precision: float32}
  torus of 12: {<<: [*curve, *open], model: rebasics_2d, model.n_units: 2500, model.n_neighbours: 12}
  modules, drawn again: {<<: [*curve, *open], model: rebasics_modular, model.module_size: 20, model.min_activity: 0.7}
  modules, single precision: {<<: [*curve, *single, *open], model: rebasics_modular, model.precision: float32}
  pulsed ESN: {<<: *curve, model: rebasics_esn, model.n_units: 30, model.precision: float64}

  ESN: {<<: [*observe, *esn], metric: [errors, excerpt, accuracy, sizes], metric.excerpt.n_samples: 10}
  ESN, large and sparse: {<<: [*observe, *esn], model.n_units: 260, model.mean_degree: 8, task.fit.solver: gram, tolerance: 1.0e-6}
  ESN, leaky with squares: {<<: [*observe, *esn], model.leak: 0.5, model.squared_features: true, model.mean_degree: null, task.scaling: standard, task.fit.penalty: [1.0e-3, 1.0, 100.0]}
  ESN, wired by a file: {<<: *observe, model: esn, model.weights: wiring.npy, model.spectral_radius: 0.8}
  ESN, wired without scaling: {<<: *observe, model: esn, model.weights: ring.npy, model.input_weights: heard.npy, model.spectral_radius: null}
  ESN, pseudo-inverse: {<<: [*observe, *dense], task/fit: pseudo_inverse, task.fit.penalty: 0.0, model.input_scale: 1.0, task/signal: rossler_coarse}
  ESN, pseudo-inverse by its Gram matrix: {<<: [*observe, *dense], task.fit.penalty: 0.0, task.fit.solver: gram, model.input_scale: 1.0, tolerance: 1.0e-5}
  ESN, by FORCE: {<<: [*pattern, *esn], model.leak: 0.2, task.n_traced_units: 2}
  ESN, closed loop: {<<: [*predict, *esn]}
  ESN, closed loop that runs on: {<<: [*predict, *esn], task.runs_on: true, metric: continuation, metric.continuation.lag_steps: 1, metric.continuation.stride: 1, tolerance: 1.0e-5}
  ESN, on a random stretch: {<<: [*predict, *esn], task.max_skipped_steps: 9}
  ESN, polynomial: {<<: [*fit, *esn], task: polynomial, task.windows: [1, 3], task.signal.burn_in_samples: 20}
  ESN, capacity: {<<: *esn, task: capacity, task.n_steps: 1200, task.washout_steps: 30, task.n_delays: [24, 8, 5], task.distinct_targets: false, tolerance: 1.0e-6}
  ESN, capacity of distinct targets: {<<: *esn, task: capacity, task.n_steps: 400, task.washout_steps: 30, task.n_delays: [24, 8, 5], tolerance: 1.0e-6}
  ESN, beats by ridge: {<<: [*beats, *esn], task.readout: ridge, task.penalty: 1.0e-2, tolerance: 1.0e-5}
  parallel ESNs: {<<: *predict, model: parallel_esn, model.n_groups: 2, model.overlap: 1, model.part.n_units: 12, task: predict_field, task.signal.n_points: 17, task.columns: [0, 1, 2, 3]}
  ESN, memory: {<<: *esn, task: capacity, metric: memory_capacity, task.n_steps: 400, task.washout_steps: 30, task.n_delays: [24], task.distinct_targets: false, tolerance: 1.0e-6}
  ESN, NARMA: {<<: [*fit, *esn], task: narma}
  ESN, NARMA-2: {<<: [*fit, *esn], task: narma, task.order: 2}
  ESN, NARMA-20: {<<: [*fit, *esn], task: narma, task.order: 20}
  ESN, characterised: {<<: *esn, model.n_units: 8, model.bias: 0.1, model.input_scale: 0.3, task: characterise, task.n_steps: 400, task.washout_steps: 12, task.n_delays: [12, 4], task.n_pairs: 2, task.n_pair_steps: 8, task.narma.n_train_steps: 80, task.narma.n_test_steps: 10, task.narma.fit.penalty: 1.0e-2, tolerance: 1.0e-5}
  concatenated ESNs: {<<: *observe, model: concatenation, model/part: esn, model.n_units: 60}
  reconstruction: {<<: *dense, task: reconstruct, task.n_steps: 90, task.signal.segment_steps: 30, metric: [rrmse, right_inverse], metric.rrmse.window_steps: 30, tolerance: 1.0e-5}
  replication: {<<: *dense, model.leak: 0.7, model.bias: 0.1, task: replicate, task.n_train_steps: 100, task.n_test_steps: 60, task.n_reference_stretches: 2, metric: [attractor, end_point_gap, rounding_errors], tolerance: 1.0e-4}
  no filter: {<<: *denoise, task.filter: none, model.activation: identity, task.noise_is: variance, task.test_noise: [0.1, 1.0]}
  Kalman filter: {<<: *denoise, model.n_units: 3, model.leak: 0.8, task.n_steps: 30, task.train_noise: 0.1}
  stationary filter: {<<: *denoise, task.filter: stationary, model.activation: identity}
  error feedback: {<<: *denoise, task.filter: error_feedback, model.activation: identity}

  Kuramoto: {<<: [*observe, *kuramoto], task.inputs: [0, 2]}
  Kuramoto of the thesis: {<<: [*observe, *kuramoto], model: kuramoto_thesis, model.given_frequencies: [1.1, -0.9], model.kick: 0.3, metric: [errors, phase_slips, loosest_phase], metric.phase_slips.reach_steps: 5}
  Kuramoto, drawn again and slipping: {<<: [*observe, *kuramoto], model: kuramoto_thesis, model.coupling: 1.9, model.kick: 2.5, task.n_train_steps: 30, metric: [errors, phase_slips, excerpt], metric.phase_slips.reach_steps: 2, metric.excerpt.names: [difference], tolerance: 1.0e-6}
  Kuramoto on a graph: {<<: [*observe, *kuramoto], model.mean_degree: 4, model.coupling: 5.0}
  Kuramoto, stacked: {<<: *observe, model: concatenation, model.n_parts: 6, model.part.n_units: 4, model.part.n_readings: 2}
  few free networks: {<<: *synchronise, task.couplings: [1.0, 3.0], model.gain: plain}
  many free networks: {<<: *synchronise, task.couplings: [1.0, 1.5, 2.0, 2.5, 3.0, 3.5], task.start: aligned, model.gain: explosive}

  wave: {<<: [*observe, *wave], model.damping: 0.01}
  wave, single precision: {<<: [*observe, *single, *wave], model.precision: float32}
  wave, characterised in single precision: {<<: [*single, *wave], model.precision: float32, model.grid_size: 2, task: characterise, task.n_steps: 400, task.washout_steps: 12, task.n_delays: [4], task.n_pairs: 1, task.n_pair_steps: 8, task.narma.n_train_steps: 80, task.narma.n_test_steps: 10, task.narma.fit.penalty: 1.0e-2}
  wave, two rhythms: {<<: *wave, task: polyrhythm, task.step_ms: 40.0, task.duration_s: 10.0}
  wave, retuned:
    <<: [*beats, *wave]
    task.adaptations: [c, k, c_and_k, passive_k, c_and_passive_k]
    task.speed_changes: [-0.05, 0.05]
    task.selection.n_selected: 4
    task.speed_adaptation.threshold: 1.0
    metric: [beat_scores, beat_shifts, undesired_peaks, beat_example]
    metric.beat_scores.peak_height: 0.05
    metric.beat_shifts.peak_height: 0.05
    tolerance: 1.0e-5
  wave, retuned as printed:
    <<: [*beats, *wave]
    task.minibatch_size: 8
    task.training.beat_multiples: [1, 2, 3]
    task.selection.n_selected: 4
    task.selection.helpful_if_masking: lowers_error
    task.speed_adaptation.rule: printed
    task.speed_adaptation.threshold: 1.0
    tolerance: 1.0e-5
  wave, matched intervals: {<<: [*beats, *wave], metric: matched_intervals, metric.matched_intervals.peak_height: 0.05, tolerance: 1.0e-5}
  wave, passive: {<<: [*beats, *wave], task.selection.n_selected: 4, task.selection.may_amplify: false, tolerance: 1.0e-5}
  random control: {<<: [*beats, *wave], model: wave_control, model.gain: 0.8, tolerance: 1.0e-5}
  motor circuit: {<<: *beats, model: motor_circuit}

  a forecast: {<<: [*on_file, *esn], task: forecast, task.horizon: 6, task.n_windows: 2, task.columns: [x]}
  a forecast of changes: {<<: [*on_file, *esn], task: forecast, task.columns: [drift]}
  a forecast of a slow cycle: {<<: [*on_file, *esn], task: forecast, task.columns: [slow]}
  a forecast with inputs: {<<: [*on_file, *esn], task: forecast, task.inputs: [x], task.columns: [y]}
  a forecast of two recordings: {<<: [*on_file, *esn], task: forecast, task.data: [series.csv, noisy.csv], task.columns: [x]}
  a forecast's valid time: {<<: [*on_file, *esn], task: forecast, task.horizon: 6, task.n_windows: 2, task.columns: [x], task.lyapunov_time: 4.0}
  two files observed: {<<: [*on_file, *esn], task: observe, task.data: [series.csv, noisy.csv], task.inputs: [x], task.columns: [y]}
  a file observed: {<<: [*on_file, *esn], task: observe, task.inputs: [x], task.columns: [y]}
  a file observed without each stretch: {<<: [*on_file, *esn], task: observe, task.inputs: [x], task.columns: [y], metric: without_stretch}
  a file observed by Kuramoto: {<<: [*on_file, *kuramoto], model.n_readings: 1, task: observe, task.inputs: [x], task.columns: [y]}
  a file observed by waves: {<<: [*on_file, *wave], task: observe, task.inputs: [x], task.columns: [y]}
  recorded states characterised: {model: recorded, task: characterise, task.data: states.csv, task.inputs: [u], task.n_delays: [6, 3], task.narma.fit.washout_steps: 10, task.narma.fit.penalty: 1.0e-2}
  recorded states observed: {<<: *on_file, model: recorded, task: observe, task.inputs: [x], task.columns: [y]}
  sequences classified: {<<: *esn, task: classify, task.data: classes.csv, task.group: take, task.label: kind, tolerance: 1.0e-5}
  recorded states classified: {model: recorded, task: classify, task.data: classes.csv, task.test_data: classes.csv, task.group: take, task.label: kind, task.inputs: [y], tolerance: 1.0e-5}
  a file reproduced: {<<: [*on_file, *sine], task: reproduce, task.columns: [x], task.row_ms: 1, task.n_train_trials: 1}
  a file denoised: {<<: [*on_file, *esn], task: denoise, task.data: noisy.csv, task.train_data: series.csv, task.columns: [x]}
  a file filtered: {<<: [*on_file, *dense], task: denoise, task.data: noisy.csv, task.train_data: series.csv, task.columns: [x], task.filter: kalman}
  a file of beats: {<<: [*beats, *wave], task.data: song.beats, tolerance: 1.0e-5}
  a user's model by FORCE: {model: cycle, model.n_units: 20, model.weight: 0.5, task: timing, task.interval_s: 0.05, task.tail_ms: 20, task.n_train_trials: 2, task.n_test_trials: 2}
