# Forecasting your own series, in closed loop.
defaults: [_file, _self_]

_target_: pipeline.tasks.files.forecast.Forecast
_metrics_: [held_out]
horizon: null   # rows held out, and rows forecast past the end; by default a tenth, at most 100
n_windows: 1    # how many horizons are held out, each forecast from the true rows before it
season: null    # the period of seasonal naive, in rows; by default, found by autocorrelation
