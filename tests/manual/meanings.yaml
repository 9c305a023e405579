# The reference takes a key's meaning from "Parameters" in its class's docstring. These are for the
# keys that a docstring leaves to its prose or its equations. A class's entries serve its
# subclasses, and those under `anywhere` any class that has no other.
anywhere:
  alpha: The opacity, from 0 to 1.
  burn_in_samples: How many samples are dropped at the start.
  color: Its colour.
  data: Your file, or a list of them.
  label: Its text in the picture.
  lag_steps: Each point of an orbit is joined to the one this many steps later.
  leak: The share of the state that each step renews.
  max_samples: Longer traces are thinned to this many samples.
  n_connections: E, how many units each unit hears.
  n_test_steps: How many samples a test has.
  n_test_trials: How many trials, from new initial states, are scored.
  n_traced_units: How many units' rates are observed, for drawing.
  n_train_steps: How many samples the readout is trained on.
  n_train_trials: How many trials the readout is trained on.
  n_units: How many units the network has.
  peak_separation_ms: The least time between two peaks.
  precision: Of the network's arithmetic.
  pulse_width_ms: The width at the base of the raised-cosine pulse that sounds a beat.
  rank_tolerance: Directions of the features that are relatively weaker than this count as rounding noise.
  sample_every_ms: The time between observed samples.
  spectral_radius: The recurrent weights are scaled to this largest size of an eigenvalue.
  step: The step of the integration, in the system's own time unit.
  step_ms: The time between samples of the input.
  steps_per_sample: How many steps of the integration lie between samples.
  style: The style of the line; `none` leaves only markers.
  tau_ms: τ, the units' time constant.
  title: The heading.
  washout_steps: Samples at the start, in which the reservoir forgets its initial state.

# Figures
Picture:
  size_in: The width and the height in inches, without the title and the footer.
  width_ratios: One for each column of the layout.
  height_ratios: One for each row of the layout.
Canvas:
  panels: What to draw, under the names that `layout` places.
FigureSpec:
  studies: What to run, under the names that queries use.
  claims: What the paper says must hold.
  league: Makes the figure a [league](../league.md), in which each study is a task.
Study:
  set: Settings for all of its cells. `protocol` names files of settings that figures share.
  conditions: By name, the settings of each condition.
  label: The name of its one condition, if it has no `conditions`.
  sweep: For each key, its values. Every combination is run.
  seeds: How many repeats. With 1 at the profile `paper`, the study is an example.
  is_example: Worked out from `seeds`; leave it out.
EndCurves:
  along: The swept setting.
  value: The measurement.
  below: The level that counts as chance.
figures.League:
  n_features: How many features every model's readout gets.
  n_pilot_seeds: How many seeds each candidate is tried on.
  n_candidates: The most settings that a model may try on a task.
  scores: By study, the measurement to choose and to report by.
  models: By the name of its YAML, how each model takes part.
Entrant:
  set: Settings that all of its candidates share.
Term:
  words: Its name in a sentence; by default, the column's own.
  unit: What follows a value.
Change:
  where: The settings, or lists of them, that a cell must have; by default, any cell.
  set: The settings that those cells get.
  items: The items that it applies to; by default, all of the reading's.

# Queries
Query:
  reduce: Columns to collapse within each seed, in this order.
Reduction:
  over: The column.
  by: How its values are collapsed.
  to: For `ratio`, the value of the column at which the divisor is taken.

# Panels
Panel:
  kind: One of the kinds below.
  notes: Lines of text in the top right corner.
  marks: Vertical lines at the values of settings.
KeyedPanel:
  legend: Where the legend goes. All that are `shared` make one, at the top of the page.
  legend_title: The legend's heading.
  legend_columns: The most columns that the legend may have.
LayeredPanel:
  x: The horizontal axis.
  y: The vertical axis.
  layers: What is drawn.
  references: The paper's values, to compare with.
Axis:
  column: The column that it shows.
  log: Whether it is logarithmic.
  limits: Its ends; `null` leaves one to the data. A marked point beyond them, such as a seed's dot, becomes an arrowhead on the edge.
  headroom: Lengthens it by this share, which leaves room for `notes`.
  ticks: Where its ticks are.
Layer:
  y: The measurement.
  label: Its name in the legend.
  width: Of the line, in points.
Reference:
  label: Follows "Paper:" in the legend.
  x: A position, or a range of them.
  y: A level, or a range of them. With `x` it makes a point.
  y_std: The error bar of a point.
  color: That of the series which it is to be compared with.
Note:
  text: As in `"R² = {mean:.2f}"`.
  value: The measurement that fills the text.
Mark:
  at: The setting, as in `task.duration_s`.
  label: Its name in the legend.
Bars:
  stacked: Piles the series on one another.
  as_points: Draws markers in place of bars.
  wrap_labels_at: The most letters on a line of a group's name.
Lines:
  stack: How far each further series of an `each` is shifted up.
Heatmap:
  x: The horizontal axis, with its `column`.
  y: The vertical axis, with its `column`.
  color: The colour scale, whose `column` is the measurement.
  signed: Centres a diverging scale on 0.
  square: Gives both axes the same scale.
  colorbar: Whether the colour scale is drawn.
  number_format: Of the values that a small grid prints, as Python's `format` takes it.
panels.League:
  headings: By study, the heading of its column.
  scores: Filled in by the figure's league; leave it out.
  absences: Filled in by the figure's league; leave it out.
Orbit:
  layers: The trajectories.
  time: The axis of the series along which they run.
  x: The axis of the first channel.
  y: The axis of the second channel.
  z: The axis of the third channel.
  elevation_deg: The height of the viewpoint.
  azimuth_deg: The turn of the viewpoint.
OrbitLayer:
  value: The measurement, with the axes `time` and `channel`.
  label: Its name in the legend.
  width: Of the line, in points.
  mark_ends: Marks where it starts and stops.
Schematic:
  extent: The top right corner of the canvas.
  nodes: The shapes, under the names that arrows use.
  arrows: The arrows.
Node:
  at: Its centre.
  shape: A plain shape, a frame around others, or an icon.
  size: Its width and height.
  label_above: Puts an icon's label above it.
Arrow:
  start: The name of a node, or a point.
  end: The name of a node, or a point.
  via: The corners on its way.
  label_offset: How far the label is from its middle.
  bend: How far it curves; the sign chooses the side.
  heads: Where it has heads.
Table:
  columns: The statistics.
  rows: What they are taken of.
  header: The heading over the rows' labels.
  label_width: The share of the width that those labels take.
  significant_digits: Of each number.
Column:
  value: The measurement; by default, each row's.
  statistic: Over seeds.
Row:
  value: The measurement, for columns that name none.
  paper: The printed value for each column, or `null`.

# Claims
Claim:
  id: Its name, which no other claim of the figure has.
  says: What the paper says, in your words.
  check: The criteria, all of which must hold.
  paper_value: What `claims.json` quotes from the paper; by default, a check's own.
Check:
  value: The measurement.
  statistic: Over seeds. Its 95% interval is Student's for the means, from order statistics for a median, and Wilson's for a share.
TwoSided:
  a: The side that the claim is about.
  b: The side that it is compared with.
Side:
  value: The measurement, if it is not the check's.
  label: Follows its value in the sentence.
Compare:
  a_is: Where `a` must be against `b`.
  factor: Multiplies `b` first.
Similar:
  is_score: Allows a difference of 0.05, in place of 10%.
Best:
  at: The point that the paper names.
  goal: What it means to be best.
Trend:
  over: The setting, or an axis of the measurement.
  it: What the measurement must do along it.
Limited:
  at_least: The lower bound.
  at_most: The upper bound.
Score:
  paper_value: The printed mean, which ours must be within 0.05 of.
  paper_std: The printed s.d., which is allowed instead if it is larger.
Example:
  paper_value: The printed value.
  spans_decades: For errors and the like, which are compared by their ratio.

# Models
Concatenation:
  n_parts: How many draws there are.
ParallelReservoirs:
  n_groups: g, how many reservoirs there are.
  overlap: l, how many further channels each hears on either side.
EchoStateNetwork:
  activation: σ.
  bias: The constant that each unit gets.
PulsedUnits:
  lead_in_ms: How long before time 0 a trial starts.
  pulse_ms: The length of the onset pulse.
  pulse_height: The height of the onset pulse.
  rls_every_ms: The time between the samples that train the readout.
  noise_std: I₀, the s.d. of the noise for each unit and step.
  input_scale: For an input series, whose weights are from N(0, input_scale² / channels).
  input_bias: With an input series, each unit gets a constant from N(0, input_bias²).
  sample_ms: How long each sample of an input series is held.
PulsedNetwork:
  g: The recurrent gain. Each matrix has the standard deviation gain / √fan-in.
  g_pulse: g_in, the gain of the onset pulse.
InnateTraining:
  plastic_share: The share of the units whose incoming weights are trained.
  n_innate_trials: How many trials train them.
OscillationDrivenReservoir:
  n_oscillators: How many oscillators drive the network.
  g_oscillators: g_os, the gain of the oscillators.
  g_feedback: g_fb, the gain of the output that is fed back.
NeuralODRC:
  oscillator_units: N_nr, the size of each oscillator's network.
  oscillator_g: g_nr, its gain.
  oscillator_tau_ms: τ_nr, its time constant.
  min_span: The least range of an oscillator's signal.
  probe_window_ms: When that range is measured.
SineODRC:
  band_hz: The lowest and the highest frequency.
KuramotoReservoir:
  coupling: λ, the coupling strength.
  response_time: T_res, how long the network runs after each kick.
  n_readings: How often the phases are read in that time.
  max_draws: How often the frequencies may be drawn, until the network can lock.
MotorCircuit:
  tempo_gain: K, how strongly a beat corrects the tempo.
  phase_gain: α, how strongly the two modules are drawn together.
  initial_input: I, before the first correction.
  noise_std: The s.d. of the noise.
ReBasics:
  probe_window_ms: When a unit's activity is measured, in the probe trial.
RingReBasics:
  n_neighbours: M, how many nearest units a unit's connections are drawn from.
TorusReBasics:
  n_neighbours: M, how many nearest units each unit hears.
ModularReBasics:
  module_size: How many units a module has.
LeakyModel:
  grid_size: n, the side of the grid. There are n² features.
  input_scale: The half-width of the uniform law of the input weights.
  noise: The half-width of the uniform law of the noise.
WaveReservoir:
  courant_number: The step as a share of the longest one that is stable.

# Tasks, and their parts
BeatPrediction:
  intervals_ms: The beat interval of each test metronome.
  test_duration_s: How long each of them lasts.
  horizon_ms: How far ahead the pulse train is predicted. It is rounded to whole steps.
  batch_size: How many training samples run together.
  stride: The steps from one training row to the next.
  readout: Stochastic gradient descent, or ridge regression.
  learning_rate: Of gradient descent.
  minibatch_size: How many rows each step of gradient descent takes.
RandomRhythms:
  n_samples: How many rhythms are trained on.
  duration_s: The length of each.
  bpm: The slowest and the fastest tempo, in beats a minute.
SpeedAdaptation:
  threshold: By how much one error must exceed the other for the speed to change.
DynamicSelection:
  change: By how much k is lowered or raised each time.
Capacity:
  n_steps: How many samples the capacity is measured on.
Denoising:
  n_steps: How many samples training has, and the test.
  train_noise: The noise in training; see `noise_is`.
FreeRun:
  n_trials: How many trials are run, from different initial states.
  distances: Between the units whose products are observed.
Perturbation:
  size: What is added to every unit of the twin.
  duration_ms: How long the twins are followed.
  n_trials: How many pairs of twins are run.
Polyrhythm:
  tempo_hz: The tempo that both rhythms divide.
  settling_s: The time at the start that the spectra leave out.
  duration_s: The time that the spectra cover.
  max_frequency_hz: Where the spectra end.
ClosedLoopPrediction:
  n_trials: How many forecasts are scored.
  trial_spacing_steps: The true samples from the start of one forecast to that of the next.
  scaling: Each channel is scaled to ±1, or standardised.
OnlineReconstruction:
  n_steps: How many samples the run has.
  rls_penalty: Recursive least squares starts from P = I / `rls_penalty`.
Replication:
  n_reference_stretches: How many further stretches of the true orbit are observed.
Reproduction:
  duration_s: The part of the signal that is learned.
  continuation_s: How long test trials go on after it.
  amplitude: The signal is scaled to this range about 0.
Synchronisation:
  couplings: The coupling strengths λ.
  settling_time: The time before the first sample, in the oscillators' own unit.
  sample_interval: The time between samples.
  n_samples: How many samples are taken at each coupling.
MotorTiming:
  baseline: The target away from its peak.
Fit:
  intercept: Whether the readout has a constant term.
Cosine:
  period_steps: The period, in samples.
SwitchingWaves:
  segment_steps: How many samples each wave lasts.
KuramotoSivashinsky:
  domain_length: L.
  n_points: How many places the field is sampled at.
Flow:
  start: The first point of the orbit.
Lorenz:
  sigma: σ, in dx/dt = σ (y − x).
  rho: ρ, in dy/dt = x (ρ − z) − y.
  beta: β, in dz/dt = x y − β z.
Rossler:
  a: In dy/dt = x + a y.
  b: In dz/dt = b + z (x − c).
  c: In dz/dt = b + z (x − c).
MackeyGlass:
  delay: In the system's own time unit.
  production: The factor of the delayed term.
  decay: The rate at which x decays.
  exponent: In the denominator of the delayed term.
  start: The constant value of the past.

# Metrics
AttractorLikeness:
  n_neighbours: How many neighbours of a point the Lyapunov exponent is estimated from.
BeatExample:
  interval_ms: The rhythm nearest to this is kept.
  tunings: The tunings that are kept.
  stride: The steps between kept samples.
BeatScores: &hits
  window_ms: How near a peak must be to a beat to hit it.
BeatTimes: *hits
UndesiredPeaks:
  window_ms: How near to a beat the desired peak is looked for.
  last_share: The share of the beats, at the end, that count.
Excerpt:
  n_samples: How many samples are kept.
  every: The steps between kept samples.
  names: The observations that are kept.
LocalLyapunov:
  fit_from_s: Where the fit starts.
LoosestPhase:
  every: The steps between kept samples.
LyapunovSpectra:
  channels: The channels that span the space, numbered from 0.
  n_neighbours: How many neighbours each local map is fitted to.
MemoryCapacity:
  significance: z, as for the metric `capacity`.
OverlaidTrials:
  n_steps: How much of the end of each trial is kept; `null` is all.
PhaseSlips:
  reach_steps: How far from a slip a sample counts as near it.
Resonances:
  divisors: The tempo over each of these is a frequency that is measured.
ReturnMap:
  channel: Numbered from 0.
RelativeRMSE:
  window_steps: The length of the windows of `rrmse_by_window`; `null` measures none.
Traces:
  names: The observations that are kept.
Spectra:
  bin_hz: The width of a bin of the histogram.
  high_from_hz: Where `high_frequency_power` starts.
ValidTime:
  threshold: The error at which a forecast stops being valid.
