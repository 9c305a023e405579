"""Getting finished cells into the store, also when it is away for a while."""

import time
from collections.abc import Callable

from pipeline.tracking.backend import StoreError
from pipeline.tracking.outbox import Outbox
from pipeline.tracking.parcel import Parcel
from pipeline.tracking.store import Store, StoredCell

RETRY_AFTER_S = 15.0


class Courier:
    def __init__(self, store: Store, say: Callable[[str], None]) -> None:
        self.store, self.say = store, say
        self.outbox = Outbox(store.backend.location)
        self._fault: StoreError | None = None
        self._retry_at_s = 0.0

    def deliver_leftovers(self) -> None:
        """Record what earlier commands finished and could not."""
        self.outbox.collect()
        n_delivered = 0
        for parcel in self.outbox.hand_out():
            self.store.record(parcel, may_be_begun=True)
            n_delivered += 1
        if n_delivered:
            self.say(f"Recorded {n_delivered} results that were waiting on disk.")

    def deliver(self, receive: Callable[[Parcel, StoredCell], None]) -> None:
        """Record what waits, unless the store has failed a moment ago."""
        if time.monotonic() < self._retry_at_s:
            return
        try:
            for parcel in self.outbox.hand_out():
                receive(parcel, self.store.record(parcel, may_be_begun=self._fault is not None))
                if self._fault is not None:
                    self._fault = None
                    self.say("The store is back.")
        except StoreError as fault:
            if not self.outbox.is_safe:
                raise StoreError(f"{fault}\nNo disk takes the results either.") from fault
            if self._fault is None:
                self.say(f"{fault}\nThe run goes on, and its results wait on disk.")
            self._fault, self._retry_at_s = fault, time.monotonic() + RETRY_AFTER_S

    def finish(self, receive: Callable[[Parcel, StoredCell], None], patience_s: float) -> None:
        """Deliver everything, waiting that long for a store that is away."""
        give_up_at_s = time.monotonic() + patience_s
        self._retry_at_s = 0.0
        self.deliver(receive)
        while self.outbox:
            if self._retry_at_s > give_up_at_s:
                raise StoreError(
                    f"{self._fault}\n{len(self.outbox)} finished results wait on disk. "
                    "The next command that reaches this store records them."
                )
            time.sleep(max(0.0, self._retry_at_s - time.monotonic()))
            self.deliver(receive)
