"""A figure's ``every``: the keys that its studies, panels or checks have by default.

    every:
      panel: {kind: lines, legend: shared}
      heatmap: {square: true}   # only the panels of this kind
      check: {value: r_squared}

A panel or a claim may have an ``every`` of its own. Mappings merge, as they do in Hydra.
"""

from typing import Any

from pipeline.core.errors import InputError

EVERY = "every"
# For each sort of part: the keys under which it holds further parts, and the sort of those.
PARTS = {
    "figure": {"studies": "study", "panels": "panel", "claims": "claim"},
    "panel": {"layers": "layer", "nodes": "node", "arrows": "arrow"},
    "claim": {"check": "check"},
}
NAMED = ("studies", "panels", "nodes")  # the others are a list, or one alone


def with_defaults(figure: dict[str, Any]) -> dict[str, Any]:
    """Return the figure as if all its defaults were written out."""
    return _filled(figure, "figure", [], set())


def _filled(part: Any, sort: str, outer: list[dict[str, Any]], used: set[str]) -> Any:
    """`outer` has each enclosing ``every``. The names that apply are entered in `used`."""
    if not isinstance(part, dict):
        return part  # its class will refuse it
    general = _defaults(outer, [sort]) | part
    names = [sort, *(str(general[key]) for key in ("kind", "shape") if key in general)]
    used.update(names)
    part = _merged_keys(_defaults(outer, names), part)
    every = part.pop(EVERY, {})
    if not (isinstance(every, dict) and all(isinstance(keys, dict) for keys in every.values())):
        raise InputError("every takes mappings of keys, as in every: {panel: {kind: lines}}.")
    used_within: set[str] = set()
    for key, inner in PARTS.get(sort, {}).items():
        context = inner, [*outer, every], used_within
        if key in NAMED and isinstance(part.get(key), dict):
            part[key] = {name: _filled(held, *context) for name, held in part[key].items()}
        elif isinstance(part.get(key), list):
            part[key] = [_filled(held, *context) for held in part[key]]
        elif key in part:
            part[key] = _filled(part[key], *context)
    for name in every.keys() - used_within:
        parts = ", ".join(sorted(used_within)) or "no parts"
        raise InputError(f"every.{name} applies to nothing. This {sort} has {parts}.")
    used |= used_within
    return part


def _defaults(outer: list[dict[str, Any]], names: list[str]) -> dict[str, Any]:
    defaults: dict[str, Any] = {}
    for every in outer:
        for name in names:
            defaults = _merged_keys(defaults, every.get(name, {}))
    return defaults


def _merged_keys(defaults: dict[str, Any], written: dict[str, Any]) -> dict[str, Any]:
    merged = defaults | written
    for key in defaults.keys() & written.keys():
        sides = defaults[key], written[key]
        # A value by profile is one value.
        if all(isinstance(side, dict) and "paper" not in side for side in sides):
            merged[key] = _merged_keys(*sides)
    return merged
