"""Showing a benchmark's table, and recording it."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from pipeline.cli.terminal import Terminal
from pipeline.core.files import write_files
from pipeline.store.backend import Backend
from pipeline.store.location import Location
from pipeline.store.provenance import provenance

OUT = Path("outputs")


def publish(
    headers: list[str],
    rows: list[list[str]],
    metrics: Mapping[str, Sequence[float]],
    n_rounds: int,
    terminal: Terminal,
) -> None:
    terminal.table(headers, rows)
    lines = (f"| {' | '.join(line)} |\n" for line in (headers, ["---"] * len(headers), *rows))
    write_files(OUT, files := {"benchmark.md": "".join(lines).encode()})
    steps = {re.sub("[,=]", "", name): list(enumerate(values)) for name, values in metrics.items()}
    backend = Backend(Location(OUT))
    run = backend.start_run("benchmarks", "Benchmark", {**provenance(), "kind": "benchmark"})
    backend.finish_run(run, {"rounds": n_rounds}, steps, files)
    terminal.say(f"Recorded in MLflow, experiment 'benchmarks', and in {OUT / 'benchmark.md'}")
