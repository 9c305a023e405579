"""The record, in MLflow."""
