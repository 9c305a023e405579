"""A hash of the code that a cell runs."""

import ast
import hashlib
import importlib.util
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

_INSTALLED = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")]


def code_fingerprint(modules: Iterable[str], *, as_first_read: bool = False) -> str:
    """Hash the syntax trees of these modules and of all that they import, without docstrings.

    Imports are followed through the modules' own packages, and through anything that is not
    installed, such as a user's helper file. Libraries are left out: their versions are recorded.
    A worker passes `as_first_read`, since it goes on running the code that it first imported.
    """
    pending = list(modules)
    own_packages = {name.partition(".")[0] for name in pending}
    digests: dict[str, str] = {}
    seen: set[str] = set()
    while pending:
        name = pending.pop()
        path = None if name in seen else _source_file(name, own_packages)
        seen.add(name)
        if path is not None:
            stat = path.stat()
            version = None if as_first_read else (stat.st_mtime_ns, stat.st_size)
            digests[name], imported = _read(name, path, version)
            pending += imported
    return digest(repr(sorted(digests.items())))


def digest(content: str | bytes) -> str:
    """Return a hash that is short enough to read, and long enough never to collide."""
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:24]


def _source_file(name: str, own_packages: set[str]) -> Path | None:
    """Find a module's file without importing it."""
    package, *parts = name.split(".")
    if not package or package in sys.stdlib_module_names:
        return None
    try:
        spec = importlib.util.find_spec(package)
    except ValueError:  # a module without a file, such as a notebook's __main__
        return None
    if spec is None:
        return None
    bases = [Path(root, *parts) for root in spec.submodule_search_locations or ()]
    candidates = [file for base in bases for file in (base / "__init__.py", Path(f"{base}.py"))]
    if not parts and spec.origin:
        candidates = [Path(spec.origin)]
    for path in candidates:
        is_library = package not in own_packages and any(map(path.is_relative_to, _INSTALLED))
        if path.suffix == ".py" and path.is_file() and not is_library:
            return path
    return None


@cache
def _read(name: str, path: Path, version: tuple[int, int] | None) -> tuple[str, list[str]]:
    tree = ast.parse(path.read_bytes())
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    return digest(ast.unparse(tree)), [name.rpartition(".")[0], *_imports(tree, package)]


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _imports(tree: ast.Module, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield module
            yield from (f"{module}.{alias.name}" for alias in node.names)
