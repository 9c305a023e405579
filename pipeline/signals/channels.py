"""Choosing among a signal's channels."""

from pipeline.core.errors import InputError, require, require_non_negative


def require_channel_numbers(owner: object, *fields: str) -> None:
    """Refuse a list of channels that is empty, or has a negative or a repeated number."""
    require_non_negative(owner, *fields)
    for field in fields:
        numbers = getattr(owner, field) or ()
        require(len(set(numbers)) == len(numbers), owner, field, "names a channel twice")


def existing_channels(setting: str, numbers: tuple[int, ...], n_channels: int) -> list[int]:
    """Return the numbers, if a signal with that many channels has them all."""
    if max(numbers) >= n_channels:
        raise InputError(
            f"{setting}={list(numbers)}: the signal has {n_channels} channels, numbered from 0 "
            f"to {n_channels - 1}"
        )
    return list(numbers)
