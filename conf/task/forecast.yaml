# Forecasting your own series, in closed loop.
defaults: [_file, _self_]

_target_: pipeline.tasks.files.forecast.Forecast
_metrics_: [held_out]
inputs: null    # columns that are known ahead, such as a price or a holiday
horizon: null   # rows held out, and rows forecast past the end; by default a tenth, at most 100
n_windows: 1    # how many horizons are held out, each forecast from the true rows before it
season: null    # its period in rows, or 1 for none; by default, found in the training rows
coverage: 0.9   # the chance with which a value is to lie within its interval
allow_negative: false   # true lets a series that was never negative be forecast or bounded below 0
lyapunov_time: null     # of a chaotic series, in rows
