"""What, besides its settings and its seed, decides a cell's numbers."""

import ast
import json
import os
import uuid
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from pipeline.config.components import TARGET
from pipeline.core.identity import is_ours, table
from pipeline.experiment import compute
from pipeline.experiment.sources import (
    Source,
    digest,
    fingerprint,
    folder_hash,
    hashes_of,
    sources,
    unfollowed,
)

FIRST_COMPUTE_MODULE = "pipeline.runner.compute"  # as version 0.1.0 named it
FIRST_RELEASE = Path(__file__).with_name("first_release.json")
WAVE_KERNEL = "pipeline.kernels.wave_grid"
# Version 0.1.0 got the edge of these sizes wrong with NumPy 2.4, and of no others.
FAULTY_WAVE_GRIDS = {("4", "float32"), ("8", "float64")}
UNFOLLOWED = "cannot be followed"

Manifest = dict[str, int | str]
"""A revision for each id above its first, and a hash for each file that no revision covers."""


@dataclass(frozen=True, eq=False)
class Code:
    """Today's code for one setup.

    Our classes count by their revisions, as long as their modules are those that have passed the
    golden cells. Any other module counts by its syntax, and a file that the settings of a user's
    class name counts by its content. What cannot be followed counts as new in each command.
    """

    targets: tuple[str, ...]  # ids, and the paths of other classes
    sources: dict[str, Source]
    files: dict[str, str]  # by path, its hash
    others: dict[str, str]  # the hash of each folder, and this command's mark on what is unfollowed
    was_right_at_first: bool  # whether version 0.1.0 gave what revision 1 gives

    @cached_property
    def manifest(self) -> Manifest:
        return self._revisions | self._unvouched

    @cached_property
    def key(self) -> str:
        return digest(json.dumps(self.manifest, sort_keys=True))

    @cached_property
    def syntax_key(self) -> str:
        """Equal only for the very same code, which also rounds alike."""
        return fingerprint(self.sources)

    @property
    def roots(self) -> list[str]:
        """The folders from which the user's modules come."""
        return sorted({str(s.root) for name, s in self.sources.items() if not is_ours(name)})

    def is_named_by(self, code_key: str) -> bool:
        is_as_at_first = self.was_right_at_first and self.manifest == self._first_manifest
        return code_key == self.key or (is_as_at_first and code_key == self._first_key)

    def changes_since(self, code_key: str, manifest: Manifest | None) -> list[str]:
        """Say how today's code differs from that of a stored cell."""
        if manifest is None and code_key != self._first_key:
            return ["they are from other code, which is not on record"]
        if manifest is None and not self.was_right_at_first:
            return ["version 0.1.0 got the edge of this wave grid wrong"]
        old, new = self._first_manifest if manifest is None else manifest, self.manifest
        changed = [name for name in sorted(old | new) if old.get(name) != new.get(name)]
        return [
            f"{name.rpartition('.')[2]} went from revision {old.get(name, 1)} to {new.get(name, 1)}"
            if name in table().classes
            else f"{self.sources[name].path if name in self.sources else name} "
            + (UNFOLLOWED if str(new.get(name)).startswith(UNFOLLOWED) else "has changed")
            for name in changed
        ]

    @property
    def _revisions(self) -> Manifest:
        """Of the classes that the settings name, and of those that a user's code can reach."""
        imported = [i for name, s in self.sources.items() if not is_ours(name) for i in s.imports]
        reached = sources(filter(is_ours, imported))
        return {
            id: entry.revision
            for id, entry in table().classes.items()
            if entry.revision > 1 and (id in self.targets or entry.module in reached)
        }

    @property
    def _unvouched(self) -> Manifest:
        passed = table().modules
        edited = {name: s.hash for name, s in self.sources.items() if passed.get(name) != s.hash}
        return {**edited, **self.files, **self.others}

    @cached_property
    def _first_manifest(self) -> Manifest:
        """What `_first_key` stands for: the user's modules, and all of ours at revision 1."""
        return {name: s.hash for name, s in self.sources.items() if not is_ours(name)}

    @cached_property
    def _first_key(self) -> str:
        """The key that version 0.1.0 gave: a hash of all modules, ours as they were then."""
        theirs = {name: s for name, s in self.sources.items() if not is_ours(name)}
        hashes = {name: digest(ast.unparse(source.tree)) for name, source in theirs.items()}
        pending = [FIRST_COMPUTE_MODULE, *(t.rpartition(".")[0] for t in self.targets)]
        pending += [name for source in theirs.values() for name in source.imports]
        while pending:
            if (name := pending.pop()) not in hashes and name in _first_release():
                hashes[name], imports = _first_release()[name]
                pending += imports
        return digest(repr(sorted(hashes.items())))


class CodeReader:
    """Reads the code of each combination of classes once. It must not outlive one command.

    `roots` are folders in which to look for a user's modules that cannot be imported.
    """

    def __init__(self, roots: Sequence[str] = ()) -> None:
        self.sources = cache(lambda targets: sources(modules_of(targets), roots))
        self._code = cache(self._read)
        self._mark = f"{UNFOLLOWED} {uuid.uuid4().hex}"

    def code_of(self, parameters: Mapping[str, Any]) -> Code:
        theirs = tuple(
            key.removesuffix(TARGET)
            for key, value in parameters.items()
            if key.endswith(TARGET) and not is_ours(value)
        )
        values = [value for key, value in parameters.items() if key.startswith(theirs)]
        grids = {
            (str(value), str(parameters.get(f"{key.removesuffix('grid_size')}precision")))
            for key, value in parameters.items()
            if key.endswith(".grid_size")
        }
        has_faulty_size = not grids.isdisjoint(FAULTY_WAVE_GRIDS)
        return self._code(targets_of(parameters), _named_paths(values), has_faulty_size)

    def _read(
        self, targets: tuple[str, ...], paths: tuple[str, ...], has_faulty_size: bool
    ) -> Code:
        read = self.sources(targets)
        others = dict.fromkeys(unfollowed(modules_of(targets), read), self._mark)
        others |= {path: folder_hash(path) or self._mark for path in filter(os.path.isdir, paths)}
        files = hashes_of(list(filter(os.path.isfile, paths)))
        return Code(targets, read, files, others, not (has_faulty_size and WAVE_KERNEL in read))


def targets_of(parameters: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(sorted({str(value) for key, value in parameters.items() if key.endswith(TARGET)}))


def modules_of(targets: Sequence[str]) -> tuple[str, ...]:
    """Return the modules that a worker imports for these classes."""
    paths = [table().classes[t].path if t in table().classes else t for t in targets]
    return compute.__name__, *sorted({p.replace(":", ".").rpartition(".")[0] for p in paths})


def _named_paths(values: list[Any]) -> tuple[str, ...]:
    """Mere punctuation, such as "/" or ".", is taken for a separator, and not for a folder."""
    # Unlike pathlib's, these functions take any text.
    paths = (os.path.expanduser(text) for text in _texts(values) if text.strip("./~"))  # noqa: PTH111
    return tuple(sorted(set(filter(os.path.exists, paths))))


def _texts(value: Any) -> list[str]:
    if isinstance(value, list):
        return [text for item in value for text in _texts(item)]
    return [value] if isinstance(value, str) else []


@cache
def _first_release() -> dict[str, tuple[str, list[str]]]:
    return json.loads(FIRST_RELEASE.read_bytes())
