"""The names of `pipeline.extending`, as their source declares them."""

import ast
import importlib
import inspect
import textwrap

from pipeline import built_in, extending
from tests.manual.keys import page


def definitions(module):
    """Return a module's classes, functions and aliases, by name."""
    found = {}
    for node in ast.parse(inspect.getsource(importlib.import_module(module))).body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            found[node.name] = node
        elif isinstance(node, ast.Assign):
            found[ast.unparse(node.targets[0])] = node
    return found


def outline(node):
    """Return its source without bodies and private members."""
    if not isinstance(node, ast.ClassDef | ast.FunctionDef):
        return ast.unparse(node)
    text = ast.get_docstring(node)
    body = [f'"""{text}{chr(10) * (chr(10) in text)}"""'] if text else []
    if isinstance(node, ast.FunctionDef):
        returned = f" -> {ast.unparse(node.returns)}" if node.returns else ""
        head = f"def {node.name}({ast.unparse(node.args).replace('=', ' = ')}){returned}:"
    else:
        head = f"class {node.name}({', '.join(map(ast.unparse, node.bases))}):".replace("()", "")
        fields = [own for own in node.body if isinstance(own, ast.AnnAssign)]
        methods = [own for own in node.body if isinstance(own, ast.FunctionDef)]
        body += ["\n".join(map(outline, fields))] * bool(fields)
        body += [outline(own) for own in methods if own.name[0] != "_" or own.name == "__init__"]
    marks = [f"@{text}" for text in map(ast.unparse, node.decorator_list) if "lasting" not in text]
    return "\n".join([*marks, head, textwrap.indent("\n\n".join(body or ["..."]), "    ")])


def extending_page():
    imports = [n for n in ast.parse(inspect.getsource(extending)).body if hasattr(n, "module")]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    sections = []
    for name in extending.__all__:
        neighbours = definitions(homes[name])
        # A protocol is of no use without the one that its methods must return.
        returned = (getattr(own, "returns", None) for own in getattr(neighbours[name], "body", []))
        names = dict.fromkeys(ast.unparse(own) for own in returned if own)
        others = [
            n for n in names if n not in homes and isinstance(neighbours.get(n), ast.ClassDef)
        ]
        source = "\n\n\n".join(outline(neighbours[own]) for own in (name, *others))
        sections += [f"## {name}", f"```python\n{source}\n```"]
    introduction = (
        "What [your own model, task or metric](../your-model.md) imports. `Array` is a NumPy array."
    )
    return page("# Every name of `pipeline.extending`", introduction, *sections, *our_models())


def our_models():
    rows = ["| Name | Override |", "|---|---|"]
    for name in built_in.__all__:
        if inspect.isclass(kind := getattr(built_in, name)):
            drawing = [m for m in dir(kind) if m.startswith("draw") and not m.endswith("cost")]
            rows.append(f"| `{name}` | {', '.join(signature(kind, m) for m in drawing)} |")
    scaling = definitions(built_in.with_spectral_radius.__module__)["with_spectral_radius"]
    return [
        "## Our models",
        "`pipeline.built_in` has these, [to subclass](../your-model.md#a-variation-of-ours). Their "
        "keys are in [the models' reference](models.md).",
        "\n".join(rows),
        f"```python\n{outline(scaling)}\n```",
    ]


def signature(kind, method):
    _, *parameters = inspect.signature(getattr(kind, method)).parameters
    return f"`{method}({', '.join(parameters)})`"
