# The words that verdicts use for measurements and settings; docs/figures.md has the keys.
# A glossary.yaml in your own config folder adds to these, and so does a figure's `glossary`.

# Scores and errors
r_squared: {words: R², range: [0, 1], better: higher}
r_squared/area: {words: capacity, unit: s, range: [0, null], better: higher}
r_squared_by_channel: {words: R², range: [0, 1], better: higher}
capacity_s: {words: timing capacity, unit: s, range: [0, null], better: higher}
correlation: {range: [-1, 1], better: higher}
mse: {words: MSE, range: [0, null], better: lower}
rmse: {words: RMSE, range: [0, null], better: lower}
nrmse: {words: normalised RMSE, range: [0, null], better: lower}
rrmse: {words: relative RMSE, range: [0, null], better: lower}
rrmse_by_window: {words: relative RMSE, range: [0, null], better: lower}
relative_rmse: {words: relative RMSE, range: [0, null], better: lower}
relative_error: {words: relative squared error, range: [0, null], better: lower}
state_rrmse: {words: relative RMSE of the states, range: [0, null], better: lower}
accuracy: {range: [0, 1], better: higher}
balanced_accuracy: {words: balanced accuracy, range: [0, 1], better: higher}
accuracy_db: {words: signal over error, unit: dB, range: [0, null], better: higher}
peak_error_s: {words: error in the peak's time, unit: s, range: [0, null], better: lower}
valid_time: {words: valid time, unit: time units, range: [0, null], better: higher}
valid_rows: {words: valid time, unit: rows, range: [0, null], better: higher}
valid_lyapunov_times: {words: valid time, unit: Lyapunov times, range: [0, null], better: higher}
capacity: {words: information processing capacity, range: [0, null], better: higher}
capacity_by_degree: {words: information processing capacity, range: [0, null], better: higher}
low_degree_capacity: {words: capacity in degrees 1 to 3, range: [0, null], better: higher}
high_degree_capacity: {words: capacity in degrees 4 and 5, range: [0, null], better: higher}
total_capacity: {words: information processing capacity, range: [0, null], better: higher}
memory_capacity: {words: memory capacity, range: [0, null], better: higher}
kernel_rank: {words: kernel rank, range: [0, null], better: higher}
generalisation_rank: {words: generalisation rank, range: [0, null], better: lower}
narma_nrmse: {words: normalised RMSE on NARMA, range: [0, null], better: lower}
nmse: {words: normalised MSE, range: [0, null], better: lower}
conditional_lyapunov: {words: conditional Lyapunov exponent, unit: per step}
activity_spread: {words: relative spread of the units between trials, range: [0, null], better: lower}
output_spread: {words: relative spread of the output between trials, range: [0, null], better: lower}

# Likeness to a chaotic system. An unlikeness is 0 for a true stretch, and 1 for a control.
attractor_unlikeness: {words: share of the way from the true attractor to a surrogate, better: lower}
return_map_unlikeness: {words: share of the way from the true return map to shuffled maxima, better: lower}
spatial_unlikeness: {words: share of the way from the true spatial spectrum to that of a rough field, better: lower}
is_chaotic: {words: flag for a positive largest Lyapunov exponent, range: [0, 1], better: higher}
exponent_error: {words: relative error of the largest Lyapunov exponent, range: [0, null], better: lower}
lyapunov: {words: Lyapunov exponent}
largest_lyapunov: {words: largest Lyapunov exponent}
lyapunov_per_s: {words: local Lyapunov exponent, unit: per s}
end_point_gap: {words: gap between the end points, unit: × the attractor's spread, range: [0, null]}

# Activity
converged_share: {words: share of units that converge, range: [0, 1]}
periodic_share: {words: share of output units that repeat themselves, range: [0, 1]}
inner_product: {words: absolute inner product of output units, range: [0, 1]}
inner_product_by_distance: {words: absolute inner product, range: [0, 1]}
trial_spread: {words: spread between runs, range: [0, null]}
peak_mean_hz: {words: peak frequency, unit: Hz, range: [0, null]}
peak_std_hz: {words: s.d. of the peak frequencies, unit: Hz, range: [0, null]}
high_frequency_power: {words: power from 5 Hz up, range: [0, null]}
slipped: {words: of networks that slip, range: [0, 1]}
error_near_slips: {words: RMSE near slips over that elsewhere, range: [0, null]}
coherence_steepest_slope: {words: steepest slope of coherence}
locking_steepest_slope: {words: steepest slope of locking}
coherence_steepest_at: {words: coupling at which coherence rises most}
locking_steepest_at: {words: coupling at which locking rises most}
total_amplitude: {words: amplitude, range: [0, null]}
mean_frequency_hz: {words: frequency, unit: Hz, range: [0, null]}
prominence: {words: height of a peak, unit: × the spectrum around it, range: [0, null]}
update_size: {words: size of the readout's update, range: [0, null]}
readout_gap: {words: gap between the two readouts, range: [0, null], better: lower}
tanh_round_trip_error: {words: error of inverting tanh, range: [0, null], better: lower}
state_inverse_error: {words: error of the states' pseudo-inverse, range: [0, null], better: lower}
input_inverse_error: {words: error of the input weights' pseudo-inverse, range: [0, null], better: lower}

# Beats
f_measure: {words: F-measure, range: [0, 1], better: higher}
mean_f_measure: {words: F-measure over the six intervals, range: [0, 1], better: higher}
offset_percent: {words: offset, unit: "%"}
offset_ms: {words: offset, unit: ms}
offset_size_percent: {words: size of the offset, unit: "%", range: [0, null], better: lower}
offset_variance: {words: variance of the offset, unit: "%²", range: [0, null], better: lower}
missed_percent: {words: share of missed beats, unit: "%", range: [0, 100], better: lower}
interval_error_percent: {words: interval error, unit: "%", range: [0, null], better: lower}
matched_interval_error_percent: {words: interval error of the matched peaks, unit: "%", range: [0, null], better: lower}
spurious_percent: {words: number of spurious peaks, unit: per 100 beats, range: [0, null], better: lower}
shift_percent: {words: shift of the beats, unit: "%"}
undesired_peak: {words: height of the undesired peaks, better: lower}
undesired_excess: {words: excess of the undesired peaks over the desired, range: [-1, 1], better: lower}

# Settings and axes
condition: {words: the conditions, at: "for {}"}
part:
  words: the parts
  at: at the {}
  values: {target: for the target, during: during the task, after: after the task}
exponent: {values: {1: the largest, 2: the second, 3: the third}}
channel: {at: "for {}"}
rule: {at: "for the {} readout"}
units: {at: "among {} units"}
distance: {words: the distances, at: "at a distance of {}"}
time_s: {words: time, at: "at times of {} s"}
step: {words: the steps, at: "at steps of {}"}
window_end: {at: "in the window that ends at step {}"}
divisor: {words: the peaks, at: "at the tempo divided by {}"}
sensitivity: {at: "at c = {}"}
slipped_at_times: {values: {1: in networks that slip at times}}
n_features: {words: the number of features, at: "with {} features"}
n_inputs: {words: the number of inputs, at: "with {} inputs", values: {1: with 1 input}}
interval_ms: {words: the intervals, at: "at intervals of {} ms"}
tuning:
  words: the tunings
  values:
    fixed: without adaptation
    c: with c adapted
    k: with k adapted
    c_and_k: with c and k adapted
    c_times_0.9: with c lowered by 10%
    c_times_0.95: with c lowered by 5%
    c_times_1.05: with c raised by 5%
    c_times_1.1: with c raised by 10%
model.band_hz: {words: the bands, at: "at {} Hz"}
model.g: {words: the gain g, at: "at g = {}"}
model.g_oscillators: {words: the oscillators' gain, at: "at an oscillator gain of {}"}
model.kicked_frequency: {at: "at a kicked frequency of {}"}
model.n_neighbours: {words: the number of neighbours M, at: "at M = {}"}
model.n_oscillators: {words: the number of oscillators, at: "with {} oscillators", values: {1: with 1 oscillator}}
model.n_parts: {words: the number of parts, at: "with {} parts", values: {1: with 1 part}}
model.n_units: {words: the sizes, at: "with {} units"}
model.noise_std: {words: the noise levels, at: "at a noise of {}"}
model.oscillator_tau_ms: {at: "at a time constant of {} ms"}
model.precision: {values: {float32: in single precision, float64: in double precision}}
task.input_noise: {at: "with a training noise of {}"}
task.interval_s: {words: the intervals, at: "at {} s"}
task.tempo_hz: {words: the tempi, at: "at a tempo of {} Hz"}
task.test_noise: {words: the noise levels, at: "at a test noise of {}"}
task.windows: {words: the windows m}
