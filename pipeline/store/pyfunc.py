"""A run's trained model in MLflow's own format, for ``mlflow.pyfunc.load_model``. No pickle."""

import copy
import json
import platform
from importlib.metadata import version
from typing import Any

import pandas as pd
import yaml

from pipeline.core.errors import InputError
from pipeline.core.recording import as_rows
from pipeline.core.series import Array
from pipeline.core.streams import Streams
from pipeline.data.labelled import labels_in, load
from pipeline.store.finished import MODEL_FILE

FOLDER = "model"
USUAL_STEPS = 20
REQUIRED = ("rc-repro", "mlflow", "numpy", "scipy", "pandas")


def model_folder(saved: bytes) -> dict[str, bytes]:
    """Return the files. MLflow fetches this folder alone, so it has its own copy of the model."""
    python = platform.python_version()
    requirements = [f"{name}=={version(name)}" for name in REQUIRED]
    flavor = {
        "loader_module": __name__,
        "data": MODEL_FILE,
        "python_version": python,
        "env": {"conda": "conda.yaml", "virtualenv": "python_env.yaml"},
    }
    documents = {
        "MLmodel": {
            "artifact_path": FOLDER,
            "flavors": {"python_function": flavor},
            "signature": _signature(saved),
            # So MLflow leaves the checks to the model. Its own would drop a frame's dates, and
            # refuse arrays and whole numbers.
            "is_signature_from_type_hint": True,
        },
        "conda.yaml": {
            "name": "rc-repro",
            "channels": ["conda-forge"],
            "dependencies": [f"python={python}", "pip", {"pip": requirements}],
        },
        "python_env.yaml": {
            "python": python,
            "build_dependencies": ["pip"],
            "dependencies": ["-r requirements.txt"],
        },
    }
    files = {name: yaml.safe_dump(document).encode() for name, document in documents.items()}
    files["requirements.txt"] = "".join(f"{line}\n" for line in requirements).encode()
    return {f"{FOLDER}/{name}": content for name, content in {**files, MODEL_FILE: saved}.items()}


def _signature(saved: bytes) -> dict[str, str | None]:
    """The inputs are the columns that `predict` takes, if they have names."""
    series, inputs = labels_in(saved)
    columns = [{"name": name, "type": "double"} for name in (inputs or series).names or ()]
    steps = {"name": "n_steps", "type": "long", "default": USUAL_STEPS, "shape": None}
    return {
        "inputs": json.dumps(columns) if columns else None,
        "outputs": None,
        "params": json.dumps([steps]),
    }


class Served:
    """Each call starts from where training ended, so that calls do not affect one another."""

    def __init__(self, trained: Any) -> None:
        self._trained = trained

    def get_raw_model(self) -> Any:
        return copy.deepcopy(self._trained)

    def predict(self, model_input: Any, params: dict[str, Any] | None = None) -> Array:
        trained = self.get_raw_model()
        if isinstance(model_input, dict):
            model_input = pd.DataFrame(model_input)
        if hasattr(trained, "classes") and isinstance(model_input, pd.DataFrame):
            model_input = [model_input]
        if hasattr(trained, "predict"):
            return trained.predict(model_input)
        if hasattr(trained, "forecast"):
            if getattr(trained, "n_inputs", 0):
                return trained.forecast(len(model_input), model_input)
            if model_input is not None and len(model_input):
                trained.hear(model_input)
            return trained.forecast((params or {}).get("n_steps", USUAL_STEPS))
        if hasattr(trained, "listen"):
            return trained.listen(as_rows(model_input, 1), Streams(0)).output
        if hasattr(trained, "generate"):
            return trained.generate()
        raise InputError(f"A {type(trained).__name__} has no predict. Use get_raw_model().")


def _load_pyfunc(path: str) -> Served:
    """MLflow calls this by its name, and stored runs name this module."""
    return Served(load(path))
