"""The source files that a cell runs: a hash of each one's syntax, and reloading the edited ones."""

import ast
import hashlib
import importlib
import importlib.metadata
import importlib.util
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.machinery import PathFinder
from itertools import islice
from pathlib import Path
from typing import Any

import psutil

from pipeline.core.errors import InputError
from pipeline.core.identity import is_ours

LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
IMPORTERS = {"import_module", "__import__"}  # followed, if the module's name is written out
CODE_LOADERS = {"exec", "run_path", "run_module", "spec_from_file_location", "SourceFileLoader"}
MAX_FOLDER_FILES = 1000
_STARTED_S = psutil.Process().create_time()
_imported: dict[Path, "Source"] = {}  # each file, as it was when last known to be in memory


@dataclass(frozen=True, eq=False)
class Source:
    """One module's file, as it was read. Its tree has no docstrings."""

    name: str
    path: Path
    tree: ast.Module

    @cached_property
    def hash(self) -> str:
        return digest(repr(_plain(self.tree)))

    @cached_property
    def imports(self) -> list[str]:
        parent = self.name.rpartition(".")[0]
        package = self.name if self.path.name == "__init__.py" else parent
        return [parent, *_imports(self.tree, package)]

    @cached_property
    def loads_unknown_code(self) -> bool:
        """Whether it runs code that only running it would name."""
        return any(
            _name_of(call) in IMPORTERS | CODE_LOADERS and not _imported_by(call)
            for call in ast.walk(self.tree)
            if isinstance(call, ast.Call)
        )

    @property
    def root(self) -> Path:
        """The folder from which it is imported."""
        return self.path.parents[self.name.count(".") + (self.path.name == "__init__.py")]


def sources(
    modules: Iterable[str], roots: Sequence[str] = (), *, as_first_read: bool = False
) -> dict[str, Source]:
    """Read these modules and all that they import, without importing any.

    Imports are followed through rc-repro, the modules' own packages, and anything that is not
    installed, such as a user's helper file. Libraries are left out: their versions are recorded.

    Parameters
    ----------
    roots : sequence of str
        Folders in which to look for a package that cannot be imported.
    as_first_read : bool
        For a worker, which goes on running the code that it first imported.
    """
    pending = list(modules)
    own_packages = {name.partition(".")[0] for name in pending}
    read: dict[str, Source] = {}
    seen: set[str] = set()
    while pending:
        name = pending.pop()
        path = None if name in seen else _source_file(name, own_packages, roots)
        seen.add(name)
        if path is not None:
            read[name] = _read(name, path, None if as_first_read else file_version(path))
            pending += read[name].imports
        elif "." in name:  # perhaps a class within a class
            pending.append(name.rpartition(".")[0])
    return dict(sorted(read.items()))


def unfollowed(modules: Sequence[str], read: dict[str, Source]) -> list[str]:
    """Return the user's modules whose effect may change while all that was `read` stays the same.

    Those are modules without a source file, such as a notebook's or a compiled one, among `modules`
    and their imports; and those that load code by a name which they compute.
    """
    theirs = [
        source
        for name, source in read.items()
        if not is_ours(name) and not _is_installed(name.partition(".")[0], source.root)
    ]
    names = {source.name for source in theirs if source.loads_unknown_code}
    imported = {*modules, *(name for source in theirs for name in source.imports)}
    names |= {name for name in imported - read.keys() if _lacks_source(name)}
    # What is not there at all may have been in another process's memory.
    unread = {name.partition(".")[0] for name in modules} - {n.partition(".")[0] for n in read}
    names |= {package for package in unread if _lacks_source(package) is None}
    return sorted(names)


def fingerprint(read: dict[str, Source]) -> str:
    return digest(repr([(name, source.hash) for name, source in read.items()]))


def file_version(path: Path) -> tuple[int, ...]:
    """Return what changes when a file is written."""
    stat = path.stat()
    return stat.st_mtime_ns, stat.st_ctime_ns, stat.st_size


def hashes_of(paths: Sequence[str]) -> dict[str, str]:
    """Return the hash of each data file's content."""
    return {path: _content_hash(Path(path).resolve(), file_version(Path(path))) for path in paths}


def folder_hash(folder: str) -> str | None:
    """Return the hash of all files below it, or None if they are too many to follow."""
    paths = list(islice(Path(folder).rglob("*"), MAX_FOLDER_FILES + 1))
    if len(paths) > MAX_FOLDER_FILES:
        return None
    files = sorted(str(p) for p in paths if p.is_file() and "__pycache__" not in p.parts)
    return digest(repr(hashes_of(files)))


def digest(content: str | bytes) -> str:
    """Return a hash that is short enough to read, and long enough never to collide."""
    data = content.encode(errors="surrogateescape") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:24]


def _source_file(name: str, own_packages: set[str], roots: Sequence[str]) -> Path | None:
    """`__main__` has none, since a worker's is another."""
    package, *parts = name.split(".")
    if package in ("", "__main__") or package in sys.stdlib_module_names:
        return None
    try:
        spec = importlib.util.find_spec(package) or PathFinder.find_spec(package, roots)
    except ValueError:  # a module that was made in memory
        return None
    if spec is None:
        return None
    folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
    homes = [place.parent for place in folders or [Path(spec.origin or "")]]
    is_followed = package in own_packages or is_ours(package)
    if not is_followed and all(_is_installed(package, home) for home in homes):
        return None
    bases = [Path(folder, *parts) for folder in folders]
    candidates = [file for base in bases for file in (base / "__init__.py", Path(f"{base}.py"))]
    if not parts and spec.origin:
        candidates = [Path(spec.origin)]
    return next((path for path in candidates if path.suffix == ".py" and path.is_file()), None)


def _lacks_source(name: str) -> bool | None:
    """Whether it is a user's module that is not Python text; None if there is no such module."""
    package, *parts = name.split(".")
    if package in sys.stdlib_module_names or is_ours(package) or not package:
        return False
    try:
        spec = None if package == "__main__" else importlib.util.find_spec(package)
    except ValueError:
        spec = None
    if spec is None:
        return True if package in sys.modules else None
    folders = list(spec.submodule_search_locations or ())
    if _is_installed(package, Path((folders or [spec.origin or ""])[0]).parent):
        return False
    if parts:
        spec = PathFinder.find_spec(parts[-1], [str(Path(f, *parts[:-1])) for f in folders])
    if spec is None:
        return None
    return spec.submodule_search_locations is None and not str(spec.origin).endswith(".py")


@cache
def _is_installed(package: str, home: Path) -> bool:
    """Whether an installer put it there, in whichever environment."""
    if LIBRARY_FOLDERS & set(home.parts):
        return True
    # As after "pip install --target". A project's own egg-info has no RECORD.
    records = (d.read_text("RECORD") for d in importlib.metadata.distributions(path=[str(home)]))
    lines = (line for record in records for line in (record or "").splitlines())
    return any(line.startswith((f"{package}/", f"{package}.py,")) for line in lines)


@cache
def _read(name: str, path: Path, version: tuple[int, ...] | None) -> Source:
    try:
        tree = ast.parse(path.read_bytes(), path)
    except SyntaxError as error:
        raise InputError(f"{path} cannot be read: SyntaxError: {error}") from error
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            node.body = [statement for statement in node.body if not _is_docstring(statement)]
    return Source(name, path, tree)


@cache
def _content_hash(path: Path, version: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:24]


def _is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _plain(node: Any) -> Any:
    """Return a tree as nested lists, without the empty fields in which Pythons differ."""
    if isinstance(node, list):
        return [_plain(item) for item in node]
    if not isinstance(node, ast.AST):
        return ascii(node)
    filled = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    return [type(node).__name__, *((name, _plain(value)) for name, value in filled)]


def _imports(tree: ast.Module, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield module
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and (name := _imported_by(node)):
            yield name


def _name_of(call: ast.Call) -> str | None:
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def _imported_by(call: ast.Call) -> str | None:
    """Return the module of a call such as ``import_module("helper")``."""
    if _name_of(call) not in IMPORTERS or len(call.args) != 1 or call.keywords:
        return None
    name = getattr(call.args[0], "value", None) if isinstance(call.args[0], ast.Constant) else None
    return name if isinstance(name, str) and not name.startswith(".") else None


def forget_edited(read: dict[str, Source]) -> None:
    """Drop a user's modules if one has been edited since its import, so that all are read anew."""
    edited = [source for source in read.values() if _may_be_stale(source)]
    for source in edited:
        if is_ours(source.name):
            raise InputError(
                f"{source.path} has been edited since this process imported it. Restart Python."
            )
    _imported.update({source.path: source for source in read.values()})
    for source in _imported.values():
        if not is_ours(source.name):
            _drop_old_bytecode(source.path)
            if edited and _is_in_memory(source):
                del sys.modules[source.name]
    importlib.invalidate_caches()


def _may_be_stale(source: Source) -> bool:
    if not _is_in_memory(source):
        return False
    if source.path in _imported:
        return _imported[source.path].hash != source.hash
    # The user may have imported it before we first read it.
    return not is_ours(source.name) and source.path.stat().st_ctime > _STARTED_S


def _is_in_memory(source: Source) -> bool:
    file = getattr(sys.modules.get(source.name), "__file__", None)
    return source.name != "__main__" and file == str(source.path)


def _drop_old_bytecode(path: Path) -> None:
    """Python misses an edit that keeps a file's size, if it comes within a second of the last."""
    with suppress(OSError):
        bytecode = Path(importlib.util.cache_from_source(str(path)))
        if bytecode.stat().st_mtime_ns <= path.stat().st_ctime_ns:
            bytecode.unlink()
