"""Saved models of earlier formats. Each function gives the description in the next one.

Format 1 held every object as its class's path and its attributes. Format 2 had no labels, and its
intervals had one distribution and one count of errors for all leads.
"""

from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from pipeline.core.identity import locate, table
from pipeline.core.series import Array


def from_format_1(encoded: Any, arrays: dict[str, Array]) -> Any:
    """The arrays that format 2 needs are added to `arrays`."""
    if isinstance(encoded, list):
        return [from_format_1(item, arrays) for item in encoded]
    if not isinstance(encoded, dict):
        return encoded
    ((kind, content),) = encoded.items()
    if kind != "object":
        return {kind: from_format_1(content, arrays)}
    module, name, attributes = content
    id = f"{module}.{name}"  # the first ids are the paths of that time
    is_part = id in table().classes and is_dataclass(locate(id))
    if is_part:
        attributes = attributes | _reshaped(id, attributes, arrays)
        attributes = {
            f.name: attributes[f.name] for f in fields(locate(id)) if f.name in attributes
        }
    migrated = {key: from_format_1(value, arrays) for key, value in attributes.items()}
    return {"part": [id, migrated]} if is_part else {"object": [module, name, migrated]}


def from_format_2(encoded: Any, arrays: dict[str, Array]) -> Any:
    """The arrays that format 3 needs are added to `arrays`."""
    if isinstance(encoded, list):
        return [from_format_2(item, arrays) for item in encoded]
    if not isinstance(encoded, dict):
        return encoded
    match encoded:
        case {"part": ["pipeline.readouts.intervals.Spread" as id, values]}:
            count = values["n_independent"]
            # Format 2 added 3 degrees of freedom to this count, where format 3 adds 1.
            n_independent = 2.0 + (arrays[count["scalar"]] if isinstance(count, dict) else count)
            reshaped = {
                "ratios": arrays[values["ratios"]["array"]][None],
                "n_independent": np.full(arrays[values["sizes"]["array"]].shape, n_independent),
            }
            for field, array in reshaped.items():
                arrays[name := f"{field}{len(arrays)}"] = array
                values = values | {field: {"array": name}}
            return {"part": [id, values]}
    return {key: from_format_2(item, arrays) for key, item in encoded.items()}


def _reshaped(id: str, attributes: dict[str, Any], arrays: dict[str, Array]) -> dict[str, Any]:
    """Return the fields that were not attributes of the same name and form."""
    match id:
        case "pipeline.models.leaky.SingleCopy":
            *_, of_copy = attributes["copy"]["object"]
            return {name: of_copy[name] for name in ("state", "noise_rng")}
        case "pipeline.readouts.forecaster.Forecaster":
            ends = [arrays[end["array"]] for end in attributes["bounds"]["tuple"]]
            arrays[name := f"bounds{len(arrays)}"] = np.array(ends)
            return {"bounds": {"array": name}}
    return {}
