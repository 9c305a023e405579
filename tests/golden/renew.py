"""``make identities``: vouch for today's code, if the golden cells allow it."""

import importlib
import inspect
import json
import pkgutil
import sys
from dataclasses import asdict
from operator import attrgetter

import pipeline
from pipeline.core import identity
from pipeline.core.identity import DECLARED, TABLE_FILE, Entry, Table
from pipeline.experiment.sources import sources
from tests.golden.cells import CELLS, PINNED_FILE, pinned_cells, run

CORE = ("core", "signals", "kernels", "readouts", "forecasting", "models", "tasks", "metrics")


def todays_table():
    """Return the table that describes today's code. Exit if a stored result could lose its key."""
    for module in pkgutil.walk_packages(pipeline.__path__, "pipeline."):
        if module.name.split(".")[1] in CORE:
            importlib.import_module(module.name)
    old = identity.table().classes
    kinds = {own.id: kind for kind, own in DECLARED.items()}
    if len(kinds) < len(DECLARED):
        sys.exit("Two classes have the same id.")
    for id in old.keys() - kinds.keys():
        sys.exit(f"No class has the id {id} any more, and stored results name it.")
    classes = {id: _entry(kind, old.get(id)) for id, kind in sorted(kinds.items())}
    modules = [
        "pipeline.experiment.compute",
        "pipeline.extending",
        "pipeline.built_in",
        *map(attrgetter("__module__"), DECLARED),
    ]
    return Table(classes, {name: source.hash for name, source in sources(modules).items()})


def _entry(kind, old):
    path, revision = f"{kind.__module__}.{kind.__name__}", DECLARED[kind].revision
    parameters = inspect.signature(kind).parameters
    if old is None:
        return Entry(path, revision, sorted(parameters), {})
    if revision < old.revision:
        sys.exit(f"{path} was at revision {old.revision}, and revisions only rise.")
    for name in {*old.fields, *old.added} - parameters.keys():
        sys.exit(f"{path} has lost the field {name}, which stored results and models have.")
    added = dict(old.added)
    for name in sorted(parameters.keys() - {*old.fields, *added}):
        if parameters[name].default is inspect.Parameter.empty:
            sys.exit(f"{path}: the new field {name} needs a default that gives the old behaviour.")
        added[name] = json.loads(json.dumps(parameters[name].default))
    return Entry(path, revision, old.fields, added)


def main():
    new = todays_table()
    identity.table().classes.update(new.classes)  # so that the cells find a class that has moved
    lines, faults = [], []
    for cell in map(run, CELLS):
        pinned = pinned_cells().get(cell.name)
        faults += filter(None, [pinned and cell.fault(pinned)])
        is_kept = pinned and not cell.drifted(pinned)
        sketches = cell.sketches | pinned["sketches"] if is_kept else cell.sketches
        lines.append({"name": cell.name, "revisions": cell.revisions, "sketches": sketches})
    if faults:
        sys.exit("\n".join(faults))
    PINNED_FILE.write_bytes("".join(f"{json.dumps(line)}\n" for line in lines).encode())
    # One line an entry, so that git can merge two renewals.
    parts = [
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in rows.items()) + "\n}"
        for part, rows in asdict(new).items()
    ]
    TABLE_FILE.write_bytes(("{\n" + ",\n".join(parts) + "\n}\n").encode())


if __name__ == "__main__":
    main()
