title: >-
  Training as in the authors' program: one gradient step for each sample, every second and third
  beat too, weaker inputs, more noise, a pressure that amplifies, and wider pulses
basis: program
source: >-
  EuESN_maml.py, run.py and an older data generator in the first author's repositories, such as
  zjyuan1208/ESN_dual_channel. The pulse's width is inferred from the peak times that they list.
items: [fig1, fig2, fig3, fig4, fig5]
changes:
  input:
    where: {model: [wave, wave_control]}
    set:
      model.input_scale: 3.0
      model.noise: 0.016           # uniform, with about the s.d. of their Gaussian noise, 0.01
      task.pulse_width_ms: 450.0   # a raised cosine about as wide as their t exp(−t² / (200 ms)²)
  pressure:
    where: {model: wave}
    set: {model.pressure_damping: -1.0e-4}
  training:
    items: [fig2, fig3, fig4, fig5]
    where: {model: [wave, wave_control]}
    set:
      task.minibatch_size: 1000   # the rows of one sample
      task.training.beat_multiples: [1, 2, 3]
