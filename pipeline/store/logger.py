"""Getting finished cells into the store, also when it is away for a while."""

import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait

from pipeline.experiment.cells import CellKey
from pipeline.store.backend import RefusalError, StoreError
from pipeline.store.finished import FinishedCell
from pipeline.store.outbox import Outbox
from pipeline.store.runs import Store, StoredCell

RETRY_AFTER_S = 15.0
LAST_WRITE_S = 3.0  # how long an interrupted command waits for the write that is under way
MAX_FAULTS_IN_A_ROW = 3  # then it is the store that fails, and not some of the leftovers

Receive = Callable[[FinishedCell, StoredCell], None]


class CellLogger:
    """Writes on a thread of its own, so that a slow or silent store never idles the workers.

    A result waits while the store is away. One that is damaged, or that the store refuses, is set
    aside, since no waiting would help.
    """

    def __init__(self, store: Store, say: Callable[[str], None]) -> None:
        self.store, self.say = store, say
        self.outbox = Outbox(store.backend.location)
        self.refused: set[CellKey] = set()
        self._begun: set[CellKey] = set()
        self._receipts: queue.SimpleQueue[tuple[FinishedCell, StoredCell]] = queue.SimpleQueue()
        self._round: Future[None] | None = None
        self._fault: StoreError | None = None
        self._retry_at_s = 0.0
        self._is_closed = False

    def log_leftovers(self) -> None:
        """Record what earlier commands finished and could not, and end the runs that they left."""
        self.outbox.collect()
        n_recorded, n_faults_in_a_row, last_fault = 0, 0, None
        for _ in range(len(self.outbox)):
            try:
                n_recorded += self._log_first(is_leftover=True) is not None
                n_faults_in_a_row = 0
            except StoreError as fault:
                n_faults_in_a_row, last_fault = n_faults_in_a_row + 1, fault
            if n_faults_in_a_row == MAX_FAULTS_IN_A_ROW:
                break
        if n_recorded:
            self.say(f"Recorded {n_recorded} results that were waiting on disk.")
        if self.outbox:
            self.say(f"{last_fault}\n{len(self.outbox)} earlier results go on waiting on disk.")
            self.outbox.leave_for_later()
        self.store.backend.end_abandoned_runs()

    def poll(self, receive: Receive) -> None:
        """Report what has been recorded, and send off what waits. This never blocks."""
        if self._round is not None and self._round.done():
            ended, self._round = self._round, None
            self._conclude(ended)
        while not self._receipts.empty():
            receive(*self._receipts.get())
        if self._round is None and self.outbox and time.monotonic() >= self._retry_at_s:
            self._round = Future()
            threading.Thread(target=self._make_round, args=[self._round], daemon=True).start()

    def finish(self, receive: Receive, patience_s: float) -> None:
        """Record everything, waiting that long for a store that is away."""
        give_up_at_s = time.monotonic() + patience_s
        self._retry_at_s = 0.0
        self.poll(receive)
        while self._round is not None or self.outbox:
            if self._round is not None:
                wait([self._round], timeout=1)  # Windows cannot interrupt a wait without an end
            elif self._retry_at_s > give_up_at_s:
                raise StoreError(
                    f"{self._fault}\n{len(self.outbox)} finished results wait on disk. "
                    "The next command that reaches this store records them."
                )
            else:
                time.sleep(max(0.0, self._retry_at_s - time.monotonic()))
            self.poll(receive)

    def close(self) -> None:
        self._is_closed = True
        if self._round is not None:
            wait([self._round], timeout=LAST_WRITE_S)
        self.outbox.close()

    def _make_round(self, outcome: Future[None]) -> None:
        try:
            while self.outbox and not self._is_closed:
                if (receipt := self._log_first()) is not None:
                    self._receipts.put(receipt)
        except BaseException as error:  # for the main thread to judge
            outcome.set_exception(error)
        else:
            outcome.set_result(None)

    def _conclude(self, ended: Future[None]) -> None:
        try:
            ended.result()
        except StoreError as fault:
            if not self.outbox.is_safe:
                raise StoreError(f"{fault}\nNo disk takes the results either.") from fault
            if self._fault is None:
                self.say(f"{fault}\nThe run goes on, and its results wait on disk.")
            self._fault, self._retry_at_s = fault, time.monotonic() + RETRY_AFTER_S
        else:
            if self._fault is not None:
                self.say("The store is back.")
            self._fault = None

    def _log_first(self, *, is_leftover: bool = False) -> tuple[FinishedCell, StoredCell] | None:
        """Record the first cell, or set it aside, or else send it to the back and raise."""
        try:
            finished = self.outbox.first()
            key = finished.label.key
        except Exception as error:  # a changed byte can break a reader in any way
            self._set_aside(f"A result on disk is damaged ({error!r}).")
            return None
        may_be_begun = is_leftover or key in self._begun
        self._begun.add(key)
        try:
            stored = self.store.log_cell(finished, may_be_begun=may_be_begun)
        except Exception as error:
            if isinstance(error, StoreError) and not isinstance(error, RefusalError):
                self.outbox.send_first_to_back()
                raise
            reason = str(error) if isinstance(error, RefusalError) else repr(error)
            self._set_aside(f"Not recorded: {finished.label.name}: {reason}")
            if not is_leftover:
                self.refused.add(key)
            return None
        self.outbox.drop_first()
        return finished, stored

    def _set_aside(self, why: str) -> None:
        path = self.outbox.set_first_aside()
        self.say(f"{why}\nIt is set aside as {path}. To try it again, rename its folder.")
