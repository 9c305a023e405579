"""Forecasting recorded series: smoothers and reservoirs, weighed by their backtests."""
