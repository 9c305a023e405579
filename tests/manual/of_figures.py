"""The keys of a figure's YAML, from the classes that check it."""

import importlib
import pkgutil
import re

from pipeline.claims.check import Check
from pipeline.experiment.results import Query
from pipeline.figures.spec import FigureSpec, Reading
from pipeline.plots import panels
from pipeline.plots.layers import LayeredPanel
from pipeline.plots.panel import Panel
from tests.manual.keys import UNEXPLAINED, meaning, page, prose, table, type_text, value_text

SHARED = (LayeredPanel, Panel, Check, Query)  # their keys are listed once, the narrowest first
WORKED_OUT = {(FigureSpec, "layout"): "one column"}  # by a validator, before the field is checked
TITLES = {"FigureSpec": "Figure", "Tuning": "Search"}


def _descendants(cls):
    return [own for child in cls.__subclasses__() for own in (child, *_descendants(child))]


def _default(cls, key):
    if (field := cls.model_fields[key]).is_required():
        return WORKED_OUT.get((cls, key), "required")
    return value_text(field.get_default(call_default_factory=True))


def kinds():
    """Return each class that `kind` chooses, with that name."""
    found = {}
    for name in sorted(module.name for module in pkgutil.iter_modules(panels.__path__)):
        module = importlib.import_module(f"{panels.__name__}.{name}")
        found[getattr(module, name.capitalize())] = name
    checks = [cls for cls in _descendants(Check) if "kind" in cls.model_fields]
    named = {cls: cls.model_fields["kind"].annotation.__args__[0] for cls in checks}
    return found | dict(sorted(named.items(), key=lambda pair: pair[1]))


def figures_page():
    chosen, sections, listed = kinds(), [], set()

    def title(cls):
        if cls in chosen:
            return f"kind: {chosen[cls]}"
        return TITLES.get(cls.__name__) or re.sub(r"\B(?=[A-Z])", " ", cls.__name__).capitalize()

    def link(cls):
        return f"[{title(cls).lower()}](#{re.sub(r'[: ]+', '-', title(cls).lower())})"

    def add(cls, level):
        """Add its section, and then those of the classes that it is the first to name."""
        named = []

        def mention(other):
            named.append(other := Check if other in chosen else other)
            return link(other)

        listed.add(cls)
        base = next((own for own in SHARED if own is not cls and issubclass(cls, own)), None)
        rows = [
            [
                f"`{field.alias or key}`",
                type_text(field.rebuild_annotation(), mention),
                _default(cls, key),
                meaning(cls, key) or UNEXPLAINED,
            ]
            for key, field in cls.model_fields.items()
            if key not in getattr(base, "model_fields", ())
            or field.default != base.model_fields[key].default
            if not (key == "kind" and cls in chosen)
        ]
        also = base and f"It takes the keys of a {link(base)}{', and these:' if rows else '.'}"
        sections.extend([f"{'#' * level} {title(cls)}", prose(cls), also])
        sections.append(table(["Key", "Type", "Default", "Meaning"], rows))
        for other in named:
            if other not in listed and other not in SHARED:
                add(other, 3)

    for cls in (FigureSpec, Query, Panel, Check, Reading):
        add(cls, 2)
        if cls is Panel:
            add(LayeredPanel, 3)
        for kind in (own for own in chosen if cls in (Panel, Check) and issubclass(own, cls)):
            add(kind, 3)
    contents = ", ".join(map(link, (Query, Panel, Check, Reading)))
    introduction = (
        f"[Writing a figure](../figures.md) has examples. After the figure's own keys: {contents}."
    )
    return page("# Every key of a figure", introduction, *sections)
