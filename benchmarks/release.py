"""The last commit beside an earlier one, on the paper profile's dearest work and on small jobs.

Both are exported from Git. They take turns, as the sides of the other workloads do.
"""

import json
import os
import shlex
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from pathlib import Path

ROOT = Path(__file__).parents[1]

# The papers' sizes and trials, but short: a step costs the same at any duration.
FORCE = "model=odrc_sine model.n_units=3000 model.lead_in_ms=50 task=reproduce task.duration_s=0.4"
TIMING = "task=timing task.interval_s=2 model.probe_window_ms=[200,300]"


@dataclass(frozen=True)
class Side:
    folder: Path
    server: subprocess.Popen[str]

    def cell_s(self, arguments: str, of: str = "cell") -> float:
        assert self.server.stdin
        assert self.server.stdout
        print(json.dumps(shlex.split(arguments)), file=self.server.stdin, flush=True)
        return json.loads(self.server.stdout.readline())[of]

    def warm_call_s(self) -> float:
        return [self.cell_s("model=esn task=observe model.n_units=100", "call") for _ in "ab"][-1]

    def report_s(self) -> float:
        started = os.times()
        with tempfile.TemporaryDirectory() as out:
            self._run(sys.executable, "-m", "pipeline", "stage=report", f"out={out}")
        return sum(os.times()[2:4]) - sum(started[2:4])

    def first_figure_s(self) -> float:
        """By the clock, with empty caches: this is a newcomer's wait."""
        started_s = time.monotonic()
        command = "make", "reproduce-figure", "FIGURE=unsupervised/fig7", "ARGS=out=first"
        self._run(*command, PIP_NO_CACHE_DIR="1", UV_NO_CACHE="1")
        return time.monotonic() - started_s

    def _run(self, *command: str, **environment: str) -> None:
        env = os.environ | environment
        subprocess.run(command, cwd=self.folder, env=env, check=True, capture_output=True)


@dataclass(frozen=True)
class Job:
    name: str
    seconds: Callable[[Side], float]
    is_repeated: bool = True


def _cell(name: str, arguments: str) -> Job:
    return Job(name, partial(Side.cell_s, arguments=arguments))


JOBS = [
    _cell("FORCE, 3,000 units", f"{FORCE} model.precision=float32"),
    *(
        _cell(f"{shape}, M = {m}", f"model={model} model.n_neighbours={m} {TIMING}")
        for shape, model, neighbours in [
            ("Ring", "rebasics_1d", (20, 40)),
            ("Torus", "rebasics_2d", (4, 12)),
        ]
        for m in neighbours
    ),
    _cell("Modules", f"model=rebasics_modular {TIMING}"),
    Job("A small rc.run in a warm process", Side.warm_call_s),
    Job("The report on an empty store", Side.report_s, is_repeated=False),
    Job("From a clone to the first figure", Side.first_figure_s, is_repeated=False),
]


def is_commit(name: str) -> bool:
    command = ["git", "rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}"]
    return subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


def compare(
    commit: str, jobs: Sequence[Job], n_rounds: int
) -> Iterator[tuple[Job, list[list[float]]]]:
    """Yield each job with the seconds of that commit and of the last one, in each round."""
    with _side(commit) as old, _side("HEAD") as new:
        for job in jobs:
            rounds = range(n_rounds if job.is_repeated else 1)
            yield job, [[job.seconds(old), job.seconds(new)] for _ in rounds]


@contextmanager
def _side(commit: str) -> Iterator[Side]:
    packed = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    # With -c, the working folder comes first on the path, before the installed package.
    serve = [sys.executable, "-c", Path(__file__).with_name("release_side.py").read_text()]
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(packed)) as files:
        files.extractall(folder, filter="data")
        pipe = subprocess.PIPE
        with subprocess.Popen(serve, cwd=folder, stdin=pipe, stdout=pipe, text=True) as server:
            yield Side(Path(folder), server)
