"""A saved model gives the numbers that it gave, or an error."""

import io
import json
import zipfile

import numpy as np
import pytest

from pipeline.core.errors import InputError
from pipeline.core.saving import FORMAT_VERSION, load_bytes, save_bytes
from tests.commands import ROOT
from tests.golden.cells import CELLS, run

with zipfile.ZipFile(ROOT / "tests/fixtures/format1.zip") as packed:
    FIRST = {name: packed.read(name) for name in packed.namelist() if name.startswith("models/")}


def arrays_of(content):
    with np.load(io.BytesIO(content)) as arrays:
        return dict(arrays)


def rewritten(arrays, **changes):
    np.savez(file := io.BytesIO(), **arrays | changes)
    return file.getvalue()


@pytest.mark.parametrize("name", [n for n in CELLS if n.startswith(("a f", "conc", "par", "rand"))])
def test_a_trained_model_is_the_same_after_loading(name):
    saved = save_bytes(run(name).trained)
    assert b'"object"' not in arrays_of(saved)["description"].tobytes()
    assert save_bytes(load_bytes(saved, "it")) == saved


@pytest.mark.parametrize("name", FIRST)
def test_no_array_of_another_shape_reaches_a_kernel(name):
    """Format 1 has no checksum, so here the constructors alone must notice."""
    arrays = arrays_of(FIRST[name])
    whole = save_bytes(load_bytes(FIRST[name], "it"))
    for key, array in arrays.items():
        for axis in range(array.ndim * (key != "description")):
            twice = np.concatenate([array, array], axis)
            for altered in (twice, np.delete(array, slice(1), axis)):
                try:
                    loaded = load_bytes(rewritten(arrays, **{key: altered}), "it")
                except InputError:
                    continue
                assert save_bytes(loaded) == whole, key  # it was scratch space, or padding


def test_an_altered_value_or_setting_is_noticed():
    arrays = arrays_of(save_bytes(run("a forecast").trained))
    text = arrays["description"].tobytes().replace(b'"leak": 1.0', b'"leak": 0.5')
    for change in ({"array0": arrays["array0"] + 1}, {"description": np.frombuffer(text, "u1")}):
        with pytest.raises(InputError, match="altered since it was saved"):
            load_bytes(rewritten(arrays, **change), "it")


@pytest.mark.parametrize(
    ("old", "new"),
    [('"tanh"', '"relu"'), ('"leak": 1.0', '"leak": 7.0'), ('"bias": 1.0', '"bias": "x"')],
)
def test_a_setting_without_meaning_is_refused(old, new):
    arrays = arrays_of(FIRST["models/observer-esn.npz"])
    text = arrays["description"].tobytes().decode().replace(old, new)
    with pytest.raises(InputError, match="not a whole saved model"):
        load_bytes(rewritten(arrays, description=np.frombuffer(text.encode(), "u1")), "it")


def test_a_file_that_is_damaged_anywhere_is_refused_or_unharmed():
    saved, rng = save_bytes(run("a forecast").trained), np.random.default_rng(0)
    for place in rng.integers(len(saved), size=150):
        flipped = bytearray(saved)
        flipped[place] ^= 0xFF
        for damaged in (bytes(flipped), saved[:place]):
            try:
                assert save_bytes(load_bytes(damaged, "it")) == saved
            except InputError:
                continue


def test_a_newer_format_is_refused():
    description = np.frombuffer(json.dumps({"format": FORMAT_VERSION + 1}).encode(), "u1")
    with pytest.raises(InputError, match="newer rc-repro"):
        load_bytes(rewritten({}, description=description), "it")
