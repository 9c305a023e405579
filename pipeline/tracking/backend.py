"""The connection to MLflow: runs, and their files."""

import logging
import os
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock

from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.tracking.location import Location

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "WARNING")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")  # MLflow's 7 wait for minutes
os.environ.setdefault("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", "1")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")

from mlflow import MlflowClient
from mlflow.entities import Metric, Param, Run
from mlflow.exceptions import MlflowException
from sqlalchemy.exc import SQLAlchemyError

MAX_PARAMETER_LENGTH = 6000


class StoreError(InputError):
    """The store cannot be reached, read or written."""


class Backend:
    def __init__(self, location: Location) -> None:
        self.location, self.out, self.uri = location, location.out, location.uri
        self.is_embedded = location.server is None
        self._experiments: dict[str, str] = {}
        for chatty in ("alembic", "urllib3"):
            logging.getLogger(chatty).setLevel(logging.ERROR)
        with self._reporting_faults():
            self.out.mkdir(parents=True, exist_ok=True)
            with self._set_up_lock():
                if not location.exists:
                    self._create_database()
                self.client = MlflowClient(self.uri)
                self._refresh_experiments()

    def search(self, conditions: Sequence[str], status: str = "FINISHED") -> Iterator[Run]:
        """Yield the runs that meet all conditions, newest first."""
        query = " and ".join([*conditions, f"attributes.status = '{status}'"])
        experiments, token = list(self._experiments.values()), None
        with self._reporting_faults():
            while experiments:
                page = self.client.search_runs(experiments, query, page_token=token)
                yield from page
                if not (token := page.token):
                    return

    def start_run(self, experiment: str, name: str, tags: Mapping[str, str]) -> Run:
        with self._reporting_faults():
            return self.client.create_run(
                self._experiment_id(experiment), tags=dict(tags), run_name=name[:250]
            )

    def finish_run(
        self,
        run: Run,
        parameters: Mapping[str, Any],
        metrics: Mapping[str, Sequence[tuple[int, float]]],
        files: Mapping[str, bytes],
        status: str = "FINISHED",
    ) -> None:
        """Write everything, and the status last: a run counts only once it is whole."""
        now_ms = round(time.time() * 1000)
        with self._reporting_faults():
            self.client.log_batch(
                run.info.run_id,
                [
                    Metric(_key(k), v, now_ms, step)
                    for k, curve in metrics.items()
                    for step, v in curve
                ],
                [Param(_key(k), str(v)[:MAX_PARAMETER_LENGTH]) for k, v in parameters.items()],
            )
            self.write(run, files)
            self.client.set_terminated(run.info.run_id, status)

    def write(self, run: Run, files: Mapping[str, bytes]) -> None:
        with self._reporting_faults(), tempfile.TemporaryDirectory() as folder:
            write_files((local := self._local_folder(run)) or Path(folder), files)
            if local is None:
                self.client.log_artifacts(run.info.run_id, folder)

    def get_run(self, run_id: str) -> Run:
        with self._reporting_faults():
            return self.client.get_run(run_id)

    def delete_run(self, run: Run) -> None:
        with self._reporting_faults():
            self.client.delete_run(run.info.run_id)

    def tag(self, run: Run, key: str, value: str) -> None:
        if run.data.tags.get(_key(key)) != value:
            with self._reporting_faults():
                self.client.set_tag(run.info.run_id, _key(key), value)

    def read(self, run: Run, name: str) -> bytes | None:
        """Return an artifact's content, or None if it is gone."""
        with self._reporting_faults():
            if (local := self._local_folder(run)) is not None:
                return (local / name).read_bytes() if (local / name).is_file() else None
            if name not in [file.path for file in self.client.list_artifacts(run.info.run_id)]:
                return None
            with tempfile.TemporaryDirectory() as folder:
                path = self.client.download_artifacts(run.info.run_id, name, folder)
                return Path(path).read_bytes()

    def browser_command(self, port: int) -> list[str]:
        """Return the command that serves MLflow's browser for this store, to this machine only."""
        address = ["--host", "127.0.0.1", "--port", str(port), "--workers", "1"]
        store = ["--backend-store-uri", self.uri, "--no-serve-artifacts"]
        artifacts = ["--default-artifact-root", (self.out / "artifacts").as_uri()]
        return [sys.executable, "-m", "mlflow", "server", *address, *store, *artifacts]

    def _create_database(self) -> None:
        """Build it aside: MLflow cannot open one whose set-up was interrupted."""
        shutil.rmtree(draft := self.out / ".draft", ignore_errors=True)
        draft.mkdir()
        location = Location(draft / secrets.token_hex(4))  # MLflow remembers each address
        location.out.mkdir()
        MlflowClient(location.uri).search_experiments()
        location.database.replace(self.location.database)
        shutil.rmtree(draft)

    def _local_folder(self, run: Run) -> Path | None:
        # Not the run's own address, which is absolute, and so is stale once the folder has moved.
        return self.out / "artifacts" / run.info.run_id / "artifacts" if self.is_embedded else None

    def _experiment_id(self, name: str) -> str:
        if name not in self._experiments:
            with self._set_up_lock():
                existing = self.client.get_experiment_by_name(name)
                if existing is not None and existing.lifecycle_stage == "deleted":
                    raise StoreError(
                        f"The MLflow experiment '{name}' was deleted, and keeps its name. Bring it "
                        f"back with 'mlflow experiments restore -x {existing.experiment_id}', or "
                        f"remove it for good with 'mlflow gc'."
                    )
                if existing is None:
                    location = (self.out / "artifacts").as_uri() if self.is_embedded else None
                    self.client.create_experiment(name, location, {"rc-repro": "yes"})
                elif "rc-repro" not in existing.tags:
                    self.client.set_experiment_tag(existing.experiment_id, "rc-repro", "yes")
                self._refresh_experiments()
        return self._experiments[name]

    def _refresh_experiments(self) -> None:
        found = self.client.search_experiments(filter_string="tags.`rc-repro` = 'yes'")
        self._experiments = {experiment.name: experiment.experiment_id for experiment in found}

    def _set_up_lock(self) -> FileLock:
        return FileLock(self.out / ".setup.lock")

    @contextmanager
    def _reporting_faults(self) -> Iterator[None]:
        try:
            yield
        except (MlflowException, SQLAlchemyError, OSError) as error:
            reason = str(error).strip().splitlines()[0]
            message = f"The MLflow store at {self.uri} cannot be used: {reason}"
            raise StoreError(re.sub(r"://[^/@\s]+@", "://", message)) from error  # no passwords


def _key(name: str) -> str:
    """Replace the characters that MLflow refuses in a name."""
    return re.sub(r"[^\w./ -]", "_", name)[:250]
