"""One side of the comparison of two commits. It runs in that side's folder, by its public API.

Each line of the input has the arguments of a cell. The answer has the CPU seconds of the cell
itself, and those of the whole call with its workers.
"""

import json
import sys
from contextlib import redirect_stdout
from io import StringIO

import psutil

from pipeline import api as rc


def spent_s() -> float:
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    return sum(sum(process.cpu_times()[:4]) for process in family)


if __name__ == "__main__":
    for line in sys.stdin:
        started_s = spent_s()
        with redirect_stdout(StringIO()):
            run_id = rc.run(*json.loads(line), "reuse=none", "executor.workers=1")["run_id"]
        call_s = spent_s() - started_s
        cell_s = rc.results("cpu_s").set_index("run_id")["value"][run_id]
        sys.stdout.write(json.dumps({"cell": cell_s, "call": call_s}) + "\n")
        sys.stdout.flush()
