"""The keys of models, tasks and metrics, from their classes and their YAML."""

import re
from contextlib import suppress
from functools import cache
from itertools import takewhile

import yaml

from pipeline.config.catalog import Catalog
from pipeline.config.components import TARGET, build, parameters_of
from pipeline.config.hydra_app import CONF_DIR
from pipeline.core.errors import InputError
from pipeline.core.identity import locate
from pipeline.data.options import ReadOptions
from pipeline.experiment.cells import fitting_metrics
from tests.manual.keys import UNEXPLAINED, meaning, page, prose, table, type_text, value_text

HEADER = ["Key", "Type", "Default", "Meaning", "Note in the YAML"]
SOURCE = re.compile(r"paper|our|the authors|follow-up|[A-Z]")  # such a note is not a meaning
PART_GROUPS = {"task/signal": "signal", "task/fit": "fit"}
CATALOG = Catalog()


@cache
def config_of(group, name):
    if group == "model":
        return CATALOG.model({"model": name})
    chosen = CATALOG.names(group) if group == "metric" else name  # one may refer to another
    cell = CATALOG.components({"model": "esn", "task": "observe", group: chosen})
    if group == "metric":
        return cell["metric"][name]
    if group == "task":
        return cell["task"] | {"_metrics_": list(cell["metric"])}
    return cell["task"][PART_GROUPS[group]]


@cache
def generated_tasks():
    configs = {name: dict(config_of("task", name)) for name in CATALOG.names("task")}
    return {
        name: build({k: v for k, v in own.items() if k != "_metrics_"}, "task").instance
        for name, own in configs.items()
        if "data" not in own
    }


def tasks_of(config):
    """Return the tasks, of those that need no file, that take this model as it is."""
    model, names = build(config, "model").instance, []
    for name, task in generated_tasks().items():
        with suppress(InputError):
            task.check(model)
            names.append(name)
    return names


@cache
def metrics_of(task):
    """A task on a file cannot be built without one, but its class says what it observes."""
    return fitting_metrics(
        CATALOG, generated_tasks().get(task) or locate(config_of("task", task)[TARGET])
    )


def fitting_text(task):
    sentences = []
    for settings, names in metrics_of(task).items():
        links = ", ".join(f"[`{name}`](metrics.md#{name})" for name in names)
        lead = (
            f"With `{settings.replace(' and ', '` and `')}`, also" if settings else "These fit it"
        )
        sentences.append(f"{lead}: {links}.")
    return " ".join(sentences)


def fitted_tasks_text(metric):
    links = [
        f"[`{task}`](tasks.md#{task})"
        + (f" (with `{settings.replace(' and ', '` and `')}`)" if settings else "")
        for task in CATALOG.names("task")
        for settings, names in metrics_of(task).items()
        if metric in names
    ]
    return f"It finds what it needs in {', '.join(links)}." if links else ""


def notes_of(group, name):
    """Return the comment beside each key, in the file and in those that it builds on."""
    text = (CONF_DIR / group / f"{name}.yaml").read_text()
    notes, parent = {}, ""
    for base in yaml.safe_load(text).get("defaults", []):
        notes |= notes_of(group, base) if isinstance(base, str) and base != "_self_" else {}
    for indent, key, note in re.findall(r"^( *)(\w+):[^#\n]*(?:# (.*))?$", text, re.MULTILINE):
        parent = parent if indent else key
        notes[f"{parent}.{key}" if indent else key] = note
    return notes


def heading_of(group, name):
    """Return the comment that opens the file."""
    lines = (CONF_DIR / group / f"{name}.yaml").read_text().splitlines()
    comments = takewhile(lambda line: line.startswith("#"), lines)
    return " ".join(line.lstrip("# ") for line in comments if "@package" not in line)


def described(cls):
    """Return its prose; and that of the base with its equations, if it has none itself."""
    with_equations = next((own for own in cls.__mro__ if "\n\n    " in prose(own)), cls)
    return "\n\n".join(filter(None, map(prose, dict.fromkeys([cls, with_equations]))))


def part_rows(group, config, notes, prefix):
    """Name the file that the part comes from, and list only the keys that differ from it."""
    source = "model" if group == "model/part" else group

    def changes(name):
        return {key for key in config if config[key] != config_of(source, name).get(key)}

    names = CATALOG.names(group)
    fitting = [name for name in names if TARGET not in changes(name)]
    chosen = min(fitting, key=lambda name: len(changes(name)))
    links = ", ".join(
        f"[`{name}`](#{group.replace('/', '') * (source == group)}{name})" for name in names
    )
    changed = {f"`{prefix}{key}`" for key in changes(chosen)}
    own = [row for row in rows_of(config, notes, prefix) if row[0] in changed]
    return [[f"`{group}`", links, f"`{chosen}`", f"Its keys are `{prefix}*`.", ""], *own]


def rows_of(config, notes, prefix):
    cls, rows = locate(config[TARGET]), []
    for key, parameter in parameters_of(config, prefix).items():
        value, note = config.get(key, parameter.default), notes.get(key, "")
        if isinstance(value, dict) and TARGET in value:
            inner = {k.removeprefix(f"{key}."): text for k, text in notes.items() if "." in k}
            if CATALOG.is_group(group := f"{prefix[:-1]}/{key}"):
                rows += part_rows(group, value, inner, f"{prefix}{key}.")
            else:
                inner = {k: notes[f"{key}.{k}"] for k in value if f"{key}.{k}" in notes}
                rows += rows_of(value, inner, f"{prefix}{key}.")
            continue
        if not (words := meaning(cls, key)) and note and not SOURCE.match(note):
            words, note = f"{note[0].upper()}{note[1:]}.", ""
        default = "required" if value is parameter.empty else value_text(value)
        kind = type_text(parameter.annotation)
        if key in ("inputs", "states") and "path" in kind:  # the reader takes them from task.data
            kind = "list of columns"
        if key == "later_inputs":  # the reader's own
            continue
        rows.append([f"`{prefix}{key}`", kind, default, words or UNEXPLAINED, note])
    return rows


def section(group, name, prefix, title=None):
    config = config_of(group, name)
    rows = rows_of(config, notes_of(group, name), prefix)
    remarks = []
    if group == "model" and (tasks := tasks_of(config)):
        links = (f"[`{own}`](tasks.md#{own})" for own in tasks)
        remarks.append(f"With these defaults, and without a file, it can do {', '.join(links)}.")
    if "_metrics_" in config:
        links = (f"[`{own}`](metrics.md#{own})" for own in config["_metrics_"])
        remarks += [f"Its metrics by default: {', '.join(links)}.", fitting_text(name)]
    if group == "metric":
        remarks.append(fitted_tasks_text(name))
    if "encoding" in config:
        remarks.append("It also takes the [options of a file](#options-of-a-file).")
    n_columns = len(HEADER) - (not any(row[-1] for row in rows))
    return [
        f"## {title or name}",
        heading_of(group, name),
        described(locate(config[TARGET])),
        " ".join(remarks),
        table(HEADER[:n_columns], [row[:n_columns] for row in rows]),
    ]


def group_page(group, prefix, *more):
    names = CATALOG.names(group)
    contents = ", ".join(f"[`{name}`](#{name})" for name in names)
    sections = (block for name in names for block in section(group, name, prefix.format(name)))
    return page(f"# Every key of a {group}", f"`{group}=` takes {contents}.", *sections, *more)


def models_page():
    return group_page("model", "model.")


def metrics_page():
    return group_page("metric", "metric.{}.")


def tasks_page():
    notes, defaults = notes_of("task", "_file"), config_of("task", "forecast")
    options = [
        [f"`task.{key}`", type_text(field.annotation), value_text(defaults[key]), notes[key]]
        for key, field in ReadOptions.model_fields.items()
    ]
    parts = (
        block
        for group, key in PART_GROUPS.items()
        for name in CATALOG.names(group)
        for block in section(group, name, f"task.{key}.", f"{group}={name}")
    )
    return group_page(
        "task",
        "task.",
        "## Options of a file",
        "`null` leaves an option to the file. [Your data](../your-data.md#files) has the rules.",
        table(HEADER[:4], options),
        *parts,
    )
