"""Where finished cells wait on disk until MLflow has them."""

import os
import secrets
import time
from collections import deque
from contextlib import ExitStack, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from pipeline.core.files import write_files
from pipeline.execution.worker import CellOutcome
from pipeline.experiment.sources import digest
from pipeline.store.finished import FinishedCell, Label
from pipeline.store.location import Location

SET_ASIDE = "set-aside"  # the one folder that no command takes over


def leave_in(folder: Path, finished: FinishedCell) -> Path:
    name = f"{time.time_ns()}-{secrets.token_hex(4)}.zip"
    write_files(folder, {name: finished.to_bytes()})
    return folder / name


def leave_outcome(folder: Path, label: Label, outcome: CellOutcome) -> None:
    leave_in(folder, FinishedCell.of(label, outcome))


class Outbox:
    """Each command has a folder, locked while it lives; a later command takes over what is left.

    The folder is under ``<out>/outbox``, or in the user's cache if that disk takes no more.
    """

    def __init__(self, location: Location) -> None:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
        self.roots = [
            location.out / "outbox" / (digest(location.uri) if location.server else "embedded"),
            cache / "rc-repro" / "outbox" / digest(location.uri),
        ]
        self._name = secrets.token_hex(8)
        self._held: set[Path] = set()
        self._locks = ExitStack()
        self._waiting: deque[Path | FinishedCell] = deque()
        self._for_later: set[Path | FinishedCell] = set()

    def __len__(self) -> int:
        return len(self._waiting)

    @property
    def is_safe(self) -> bool:
        """Whether all that waits is on a disk."""
        return all(isinstance(item, Path) for item in list(self._waiting))

    def own_folder(self, root: Path | None = None) -> Path:
        self._hold(folder := (root or self.roots[0]) / self._name)
        return folder

    def put(self, finished: FinishedCell) -> None:
        """Write a finished cell down, or else keep it in memory. Any thread may call this."""
        for root in self.roots:
            with suppress(OSError):
                self._waiting.append(leave_in(self.own_folder(root), finished))
                return
        self._waiting.append(finished)

    def collect(self) -> None:
        """Take on the finished cells that ended commands have left, and that launched jobs have."""
        known = {*list(self._waiting), *self._for_later}
        for root in self.roots:
            for folder in set(root.glob("*/")) - {root / SET_ASIDE}:
                with suppress(Timeout, OSError):  # its command lives, or it is not ours to write
                    self._hold(folder)
                    self._waiting.extend(sorted(set(folder.glob("*.zip")) - known))

    def first(self) -> FinishedCell:
        """Read the cell that is next. It stays first until one of the methods below moves it."""
        item = self._waiting[0]
        return (
            item if isinstance(item, FinishedCell) else FinishedCell.from_bytes(item.read_bytes())
        )

    def drop_first(self) -> None:
        if isinstance(item := self._waiting.popleft(), Path):
            with suppress(OSError):  # one that stays is recognised as recorded
                item.unlink()

    def send_first_to_back(self) -> None:
        self._waiting.rotate(-1)

    def set_first_aside(self) -> Path:
        """Keep the finished cell where no command picks it up, and return where that is."""
        if isinstance(item := self._waiting.popleft(), FinishedCell):
            return leave_in(self.roots[0] / SET_ASIDE, item)
        try:
            (folder := item.parent.with_name(SET_ASIDE)).mkdir(exist_ok=True)
            return item.replace(folder / item.name)
        except OSError:
            self._for_later.add(item)
            return item

    def leave_for_later(self) -> None:
        """Leave all that waits to a later command."""
        self._for_later.update(self._waiting)
        self._waiting.clear()

    def close(self) -> None:
        for folder in self._held:
            with suppress(OSError):  # it stays while anything waits in it
                folder.rmdir()
                folder.with_suffix(".lock").unlink()
        self._locks.close()
        self._held.clear()

    def _hold(self, folder: Path) -> None:
        if folder not in self._held:
            folder.parent.mkdir(parents=True, exist_ok=True)
            if folder.name == self._name:
                self._held.add(folder)  # before the lock, for two threads that arrive together
            lock = FileLock(folder.with_suffix(".lock"), timeout=0, thread_local=False)
            self._locks.enter_context(lock)
            self._held.add(folder)
