"""The configured models, with some settings changed."""

from dataclasses import replace
from functools import cache

from pipeline.config.catalog import Catalog
from pipeline.config.components import build


@cache
def _configured(name):
    return build(Catalog().components({"model": name, "task": "timing"})["model"], "model").instance


def configured(name, **changes):
    return replace(_configured(name), **changes)


def small(name="odrc_sine", **changes):
    return configured(name, **{"n_units": 60, "lead_in_ms": 70, **changes})
