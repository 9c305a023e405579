"""Any one setting of any component, pushed to an extreme, gives a result or an InputError.

The golden cells take every class, and are short, so each setting is pushed in the first that has
it. The suite takes a seeded sample; with ALL_EXTREMES=1 it takes all, which needs about a minute.
"""

import os
import random
from collections import defaultdict

import pytest

from pipeline.core.errors import InputError
from pipeline.execution.backlog import estimate_cost
from pipeline.experiment.cells import build_setup
from pipeline.experiment.compute import compute
from tests.golden.cells import CELLS, _catalog, _within, _write_files

N_SAMPLED = 250
MAX_CPU_S, MAX_BYTES = 2, 1e9
WHOLE_NUMBERS = [-1, 0, 1, 2, 10**12]
REAL_NUMBERS = [-1e300, -1.0, 0.0, 1e-300, 1e-9, 1e9, 1e300]


def extremes(value):
    match value:
        case bool():
            return [not value]
        case int():
            return WHOLE_NUMBERS
        case float():
            return REAL_NUMBERS
        case None:
            return [*WHOLE_NUMBERS, 1e-300]
        case [first, *others]:
            lowered = [[extreme, *others] for extreme in extremes(first)] if others else []
            raised = [[*value[:-1], extreme] for extreme in extremes(value[-1])]
            return [[], [first], *lowered, *raised]
    return []


@pytest.fixture(scope="module")
def homes(tmp_path_factory):
    """By "Class.field": the settings of a cell that has it, its key there, and its value."""
    _write_files(folder := tmp_path_factory.mktemp("files"))
    found = {}
    for written in CELLS.values():
        settings = {key: value for key, value in written.items() if key != "tolerance"}
        settings |= {
            k: _within(folder, v) for k, v in settings.items() if k.endswith(("data", "weights"))
        }
        parameters = build_setup(_catalog(), settings).parameters
        for key, value in parameters.items():
            part, _, field = key.rpartition(".")
            if (owner := parameters.get(f"{part}._target_", "")).startswith("pipeline."):
                found.setdefault(f"{owner.rpartition('.')[2]}.{field}", (settings, key, value))
    return found


def outcome(settings):
    """Go as a command does. It would refuse, or announce, what is too dear to be run here."""
    try:
        setup = build_setup(_catalog(), settings)
        cost = estimate_cost(setup.model, setup.task)
        if cost and (cost.cpu_s > MAX_CPU_S or cost.memory_bytes > MAX_BYTES):
            return "too dear"
        compute(setup.model, setup.task, setup.metrics, 0)
    except InputError:
        return "refused"
    except Exception as error:
        return repr(error)
    return "result"


@pytest.mark.filterwarnings("ignore")
def test_an_extreme_setting_gives_a_result_or_is_refused(homes):
    cases = [(name, extreme) for name, (*_, value) in homes.items() for extreme in extremes(value)]
    assert len(cases) > 2000
    if not os.environ.get("ALL_EXTREMES"):
        cases = random.Random(0).sample(cases, N_SAMPLED)
    by_outcome = defaultdict(list)
    for name, extreme in cases:
        settings, key, _ = homes[name]
        by_outcome[outcome(settings | {key: extreme})].append(f"{name}={extreme}")
    assert {k: v for k, v in by_outcome.items() if k not in ("result", "refused", "too dear")} == {}
    # To refuse everything, or nothing, is no way to pass.
    assert min(len(by_outcome["result"]), len(by_outcome["refused"])) > len(cases) / 5


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "extreme", "expected"),
    [
        # These would give numbers that only look like results.
        ("Observer.n_test_steps", 1, "refused"),
        ("Observer.n_test_steps", 2, "refused"),
        ("Observer.n_test_steps", 3, "result"),
        ("Reproduction.duration_s", 0.002, "refused"),
        ("Capacity.rank_tolerance", 2.0, "refused"),
        ("InformationCapacity.significance", 1e9, "refused"),
        ("BeatScores.window_ms", 1e9, "refused"),
        ("OnlineReconstruction.n_steps", 1, "refused"),
        # These would exhaust the memory, or overflow.
        ("SineODRC.n_oscillators", 10**12, "too dear"),
        ("Observer.max_skipped_steps", 10**12, "too dear"),
        ("ClosedLoopPrediction.max_skipped_steps", 10**12, "too dear"),
        ("MackeyGlass.burn_in_samples", 10**12, "too dear"),
        ("MackeyGlass.delay", 1e300, "refused"),
        ("MackeyGlass.exponent", 1e9, "refused"),
        ("Spectra.bin_hz", 1e-300, "refused"),
        ("BeatPrediction.step_ms", 1e-300, "refused"),
        ("RandomRhythms.duration_s", 1e300, "refused"),
        ("RandomRhythms.bpm", [66.0, 1e300], "refused"),
        ("Polyrhythm.tempo_hz", 1e300, "refused"),
        ("ParallelReservoirs.overlap", 10**12, "refused"),
        ("PhaseSlips.reach_steps", 10**12, "result"),
        ("OnlineReconstruction.rls_penalty", 1e-300, "result"),
    ],
)
def test_a_known_extreme(homes, name, extreme, expected):
    settings, key, _ = homes[name]
    assert outcome(settings | {key: extreme}) == expected
