"""The connection to MLflow: runs, and their files."""

import logging
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pipeline.core.errors import InputError
from pipeline.core.files import write_files
from pipeline.store.location import Location
from pipeline.store.provenance import WRITER_TAG, has_ended, this_writer

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "WARNING")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "2")  # MLflow's 7 wait for minutes
os.environ.setdefault("MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR", "1")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_TIMEOUT", "30")
os.environ.setdefault("MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR", "false")

from mlflow import MlflowClient
from mlflow.entities import Experiment, Metric, Param, Run, RunTag
from mlflow.exceptions import MlflowException

from pipeline.store import database, faults

MAX_KEY_LENGTH = 250
MAX_PARAMETER_LENGTH = 6000
MAX_TAG_LENGTH = 8000  # PostgreSQL refuses more, and MLflow cuts a later tag short
CONTINUED = "continued/"  # begins the names of a long tag's further parts
OUR_TAG = "rc-repro"  # of an experiment


class StoreError(InputError):
    """The store cannot be reached, read or written."""


class RefusalError(StoreError):
    """The store answered, and will not take this."""


class Backend:
    def __init__(self, location: Location) -> None:
        self.location, self.out = location, location.out
        self.uri = location.server or database.sqlite_uri(location.database)
        self.is_embedded = location.server is None
        self._owner = f"yes {location.experiment_prefix}".strip()
        self._experiments: dict[str, str] = {}
        for chatty in ("alembic", "urllib3"):
            logging.getLogger(chatty).setLevel(logging.ERROR)
        logging.getLogger("mlflow.store.db.utils").addFilter(_has_no_traceback)
        with self._reporting_faults():
            file = database.sqlite_file(self.uri)
            self._artifact_root = (file.parent if file else self.out) / "artifacts"
            if file is not None:
                database.create_unless_there(file)
            self.client = self._connect()
            self._refresh_experiments()

    def search(self, conditions: Sequence[str], status: str = "FINISHED") -> Iterator[Run]:
        """Yield the runs that meet all conditions, newest first."""
        query = " and ".join([*conditions, f"attributes.status = '{status}'"])
        if experiments := list(self._experiments.values()):
            with self._reporting_faults():
                runs = _all_pages(
                    self.client.search_runs, experiment_ids=experiments, filter_string=query
                )
                yield from map(_with_whole_tags, runs)

    def experiments_with(self, condition: str) -> dict[str, str]:
        """Return, by name, the ID of each experiment that has such a run."""
        with self._reporting_faults():
            return {
                name: id
                for name, id in self._experiments.items()
                if self.client.search_runs([id], condition, max_results=1)
            }

    def experiment_id(self, experiment: str) -> str:
        with self._reporting_faults():
            return self._experiment_id(self.location.experiment_prefix + experiment)

    def start_run(self, experiment: str, name: str, tags: Mapping[str, str]) -> Run:
        parts = _in_parts({**tags, WRITER_TAG: this_writer()})
        experiment_id = self.experiment_id(experiment)
        with self._reporting_faults():
            run = self.client.create_run(experiment_id, tags=parts, run_name=_text(name)[:250])
        return _with_whole_tags(run)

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
                [Param(_key(k), _text(v)[:MAX_PARAMETER_LENGTH]) for k, v in parameters.items()],
            )
            self.write(run, files)
            self.client.set_terminated(run.info.run_id, status)

    def end_abandoned_runs(self) -> None:
        """Mark as killed the runs whose process has died. A store that is only read keeps them."""
        for run in list(self.search([], status="RUNNING")):
            if has_ended(run.data.tags.get(WRITER_TAG, "")):
                with suppress(StoreError), self._reporting_faults():
                    self.client.set_terminated(run.info.run_id, "KILLED")

    def write(self, run: Run, files: Mapping[str, bytes]) -> None:
        with self._reporting_faults(), tempfile.TemporaryDirectory() as folder:
            write_files((local := self._local_folder(run)) or Path(folder), files)
            if local is None:
                self.client.log_artifacts(run.info.run_id, folder)

    def get_run(self, run_id: str) -> Run:
        with self._reporting_faults():
            return _with_whole_tags(self.client.get_run(run_id))

    def delete_run(self, run: Run) -> None:
        with self._reporting_faults():
            self.client.delete_run(run.info.run_id)

    def tag(self, run: Run, key: str, value: str) -> None:
        if run.data.tags.get(_key(key)) != value:
            parts = [RunTag(*part) for part in _in_parts({key: value}).items()]
            with self._reporting_faults():
                self.client.log_batch(run.info.run_id, tags=parts)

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
        artifacts = ["--default-artifact-root", self._artifact_root.as_uri()]
        return [sys.executable, "-m", "mlflow", "server", *address, *store, *artifacts]

    def _connect(self) -> MlflowClient:
        try:
            return MlflowClient(self.uri)
        except faults.STORE_FAULTS as error:
            if database.is_database(self.uri) and database.is_from_newer_mlflow(self.uri):
                raise StoreError(
                    f"The MLflow store at {_public(self.uri)} was written by a newer MLflow than "
                    f"this one, {version('mlflow')}. Upgrade MLflow, and leave the store as it is."
                ) from error
            raise

    def _local_folder(self, run: Run) -> Path | None:
        # Not the run's own address, which is absolute, and so is stale once the folder has moved.
        return self._artifact_root / run.info.run_id / "artifacts" if self.is_embedded else None

    def _experiment_id(self, name: str) -> str:
        if name not in self._experiments:
            experiment = self.client.get_experiment_by_name(name) or self._create_experiment(name)
            if experiment.lifecycle_stage == "deleted":
                raise StoreError(
                    f"The MLflow experiment '{name}' was deleted, and keeps its name. Bring it "
                    f"back with 'mlflow experiments restore -x {experiment.experiment_id}', or "
                    f"remove it for good with 'mlflow gc'."
                )
            if OUR_TAG not in experiment.tags:
                self.client.set_experiment_tag(experiment.experiment_id, OUR_TAG, self._owner)
            self._refresh_experiments()
            self._experiments[name] = experiment.experiment_id
        return self._experiments[name]

    def _create_experiment(self, name: str) -> Experiment:
        # A server has a place for artifacts. Without one, MLflow would use the working directory.
        root = self._artifact_root.as_uri() if database.is_database(self.uri) else None
        try:
            self.client.create_experiment(name, root, {OUR_TAG: self._owner})
        except MlflowException as error:
            if error.error_code != "RESOURCE_ALREADY_EXISTS":  # another command was quicker
                raise
        return self.client.get_experiment_by_name(name)

    def _refresh_experiments(self) -> None:
        experiments = _all_pages(
            self.client.search_experiments, filter_string=f"tags.`{OUR_TAG}` != ''"
        )
        self._experiments = {
            experiment.name: experiment.experiment_id
            for experiment in experiments
            if experiment.tags[OUR_TAG] == self._owner
        }

    @contextmanager
    def _reporting_faults(self) -> Iterator[None]:
        try:
            yield
        except faults.STORE_FAULTS as error:
            is_refusal = faults.is_refusal(error)
            verb = "refuses" if is_refusal else "cannot be used"
            message = _public(f"The MLflow store at {self.uri} {verb}: {faults.explain(error)}")
            raise (RefusalError if is_refusal else StoreError)(message) from error


def tag_is(key: str, value: str) -> str:
    """Return a condition. The key may be users' text, and the value must be ours."""
    return f"tags.`{_key(key)}` = '{value}'"


def _in_parts(tags: Mapping[str, str]) -> dict[str, str]:
    """Continue a long value in further tags. Its last part is never full, and so marks the end."""
    parts = {}
    for key, value in tags.items():
        for index, start in enumerate(range(0, len(value) + 1, MAX_TAG_LENGTH)):
            parts[_part_key(_key(key), index)] = _text(value[start : start + MAX_TAG_LENGTH])
    return parts


def _with_whole_tags(run: Run) -> Run:
    tags = run.data.tags
    for key in [key for key in tags if not key.startswith(CONTINUED)]:
        parts = [tags[key]]
        while len(parts[-1]) == MAX_TAG_LENGTH:
            parts.append(tags.pop(_part_key(key, len(parts)), ""))
        tags[key] = "".join(parts)
    return run


def _part_key(key: str, index: int) -> str:
    return _key(f"{CONTINUED}{index}/{key}") if index else key


def _text(value: Any) -> str:
    """Replace the one character that PostgreSQL cannot hold."""
    return str(value).replace("\0", "\N{REPLACEMENT CHARACTER}")


def _has_no_traceback(record: logging.LogRecord) -> bool:
    """MLflow logs pages of SQL with an error that it then raises, and that we report."""
    return not record.exc_info


def _all_pages(search: Callable[..., Any], **query: Any) -> Iterator[Any]:
    page = search(**query)
    yield from page
    while page.token:
        page = search(**query, page_token=page.token)
        yield from page


def _public(text: str) -> str:
    """Take the user names and passwords out of addresses."""
    return re.sub(r"://[^/@\s]+@", "://", text)


def _key(name: str) -> str:
    """Replace what MLflow refuses in a name: most punctuation, and all that is no plain path."""
    parts = re.sub(r"[^\w./ -]|^\.(?=\.)", "_", name).split("/")
    plain = "/".join(f"_{part}" if part in ("", ".", "..") else part for part in parts)
    return plain if len(plain) <= MAX_KEY_LENGTH else _key(plain[:MAX_KEY_LENGTH].rstrip("/."))
