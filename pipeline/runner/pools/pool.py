"""What a schedule needs of its workers."""

from concurrent.futures import Future
from typing import Protocol

from pipeline.runner.worker import Job, OtherCode, Outcome


class Pool(Protocol):
    def capacity(self, n_unfinished: int) -> int:
        """Return how many cells may run at this moment."""

    def submit(self, job: Job) -> Future[Outcome]:
        """Start a job."""

    def is_death(self, error: BaseException) -> bool:
        """Whether a future's error means that its worker died."""

    def refuse_worker(self, refusal: OtherCode) -> bool:
        """Stop using a worker with other code. Return whether another may take its cell."""

    def close(self) -> None:
        """Stop whatever still runs, and every process that the pool started."""
