# The words that verdicts use for measurements and settings; docs/figures.md has the keys.
# A glossary.yaml in your own config folder adds to these, and so does a figure's `glossary`.

# Scores and errors
r_squared: &score {words: R², range: [0, 1], better: higher}
r_squared/area: &capacity {words: capacity, unit: s, range: [0, null], better: higher}
r_squared_by_channel: *score
capacity_s: {<<: *capacity, words: timing capacity}
correlation: {range: [-1, 1], better: higher}
mse: &error {words: MSE, range: [0, null], better: lower}
rmse: {<<: *error, words: RMSE}
nrmse: {<<: *error, words: normalised RMSE}
rrmse: {<<: *error, words: relative RMSE}
rrmse_by_window: {<<: *error, words: relative RMSE}
relative_rmse: {<<: *error, words: relative RMSE}
relative_error: {<<: *error, words: relative squared error}
state_rrmse: {<<: *error, words: relative RMSE of the states}
accuracy_db: {words: signal over error, unit: dB, range: [0, null], better: higher}
peak_error_s: {<<: *error, words: error in the peak's time, unit: s}
valid_time: {words: valid time, unit: time units, range: [0, null], better: higher}
capacity: &information {words: information processing capacity, range: [0, null], better: higher}
capacity_by_degree: *information
low_degree_capacity: {<<: *information, words: capacity in degrees 1 to 3}
high_degree_capacity: {<<: *information, words: capacity in degrees 4 and 5}
total_capacity: *information
memory_capacity: {<<: *information, words: memory capacity}
kernel_rank: {words: kernel rank, range: [0, null], better: higher}
generalisation_rank: {words: generalisation rank, range: [0, null], better: lower}
narma_nrmse: {<<: *error, words: normalised RMSE on NARMA}
nmse: {<<: *error, words: normalised MSE}
conditional_lyapunov: {words: conditional Lyapunov exponent, unit: per step}
activity_spread: {<<: *error, words: relative spread of the units between trials}
output_spread: {<<: *error, words: relative spread of the output between trials}

# Likeness to a chaotic system. Its distances are relative to that between true stretches.
attractor_distance: &distance {<<: *error, words: distance from the attractor, unit: × that between true stretches}
return_map_distance: {<<: *distance, words: distance from the true return map}
spectrum_distance: {<<: *distance, words: distance from the true Lyapunov spectrum}
spatial_spectrum_distance: {<<: *distance, words: distance from the true spatial spectrum}
lyapunov: {words: Lyapunov exponent}
largest_lyapunov: {words: largest Lyapunov exponent}
lyapunov_per_s: {words: local Lyapunov exponent, unit: per s}
end_point_gap: {words: gap between the end points, unit: × the attractor's spread, range: [0, null]}

# Activity
converged_share: {words: share of units that converge, range: [0, 1]}
periodic_share: {words: share of output units that repeat themselves, range: [0, 1]}
inner_product: {words: absolute inner product of output units, range: [0, 1]}
inner_product_by_distance: {words: absolute inner product, range: [0, 1]}
trial_spread: &size {words: spread between runs, range: [0, null]}
peak_mean_hz: {<<: *size, words: peak frequency, unit: Hz}
peak_std_hz: {<<: *size, words: s.d. of the peak frequencies, unit: Hz}
high_frequency_power: {<<: *size, words: power from 5 Hz up}
slipped: {words: of networks that slip, range: [0, 1]}
error_near_slips: {<<: *size, words: RMSE near slips over that elsewhere}
coherence_steepest_slope: {words: steepest slope of coherence}
locking_steepest_slope: {words: steepest slope of locking}
coherence_steepest_at: {words: coupling at which coherence rises most}
locking_steepest_at: {words: coupling at which locking rises most}
total_amplitude: {<<: *size, words: amplitude}
mean_frequency_hz: {<<: *size, words: frequency, unit: Hz}
prominence: {<<: *size, words: height of a peak, unit: × the spectrum around it}
update_size: {<<: *size, words: size of the readout's update}
readout_gap: {<<: *error, words: gap between the two readouts}
tanh_round_trip_error: {<<: *error, words: error of inverting tanh}
state_inverse_error: {<<: *error, words: error of the states' pseudo-inverse}
input_inverse_error: {<<: *error, words: error of the input weights' pseudo-inverse}

# Beats
f_measure: {<<: *score, words: F-measure}
mean_f_measure: {<<: *score, words: F-measure over the six intervals}
offset_percent: {words: offset, unit: "%"}
offset_ms: {words: offset, unit: ms}
offset_size_percent: {<<: *error, words: size of the offset, unit: "%"}
offset_variance: {<<: *error, words: variance of the offset, unit: "%²"}
missed_percent: {words: share of missed beats, unit: "%", range: [0, 100], better: lower}
interval_error_percent: {<<: *error, words: interval error, unit: "%"}
matched_interval_error_percent: {<<: *error, words: interval error of the matched peaks, unit: "%"}
spurious_percent: {<<: *error, words: number of spurious peaks, unit: per 100 beats}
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
task.input_noise: {at: "with a training noise of {}"}
task.interval_s: {words: the intervals, at: "at {} s"}
task.tempo_hz: {words: the tempi, at: "at a tempo of {} Hz"}
task.test_noise: {words: the noise levels, at: "at a test noise of {}"}
task.windows: {words: the windows m}
