"""The chunks of a run as tasks on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic, sleep
from typing import Any
from uuid import uuid4
from warnings import catch_warnings, filterwarnings

from ..assessments.assessment import Arrays, Evaluation
from ..errors import InputError, located, note
from ..study.loading import Loading, read_rows
from .background import in_background
from .build import build
from .chunks import NodeChunk

SECONDS_WITHOUT_WORKERS = 600.0
_SECONDS_BETWEEN_LOOKS = 2.0
_TASKS_PER_THREAD = 4  # enough to keep all busy behind one slow chunk


@contextmanager
def connected(address: str | None) -> Iterator["Cluster | None"]:
    """The cluster whose scheduler is at `address`, checked. None without an address."""
    if address is None:
        yield None
        return
    try:
        import dask
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. Install it with pip install distributed.") from None
    try:
        # Dask's own time limit does not cover a listener that accepts the connection and then says nothing.
        patience = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
        client = in_background(lambda: distributed.Client(address, set_as_default=False)).result(
            2 * patience + 1
        )
    except Exception as error:  # what listens there may answer anything
        raise InputError(
            f"{address}: no Dask scheduler answers there ({str(error).rstrip('.') or 'timed out'}). "
            "Give the address that `dask scheduler` prints, such as tcp://HOST:8786."
        ) from None
    with client:
        cluster = Cluster(client, address)
        cluster.check()
        yield cluster


@dataclass(frozen=True)
class Cluster:
    client: Any
    address: str

    def check(self) -> None:
        from .worker import require_build

        def build_there() -> str:  # nested, so that it travels as code to where critplane may be missing
            try:
                from critplane.engine.build import build
            except ImportError:
                return "no critplane that can serve"
            return build()

        with self._explaining():
            threads = self._threads()
            require_build("the scheduler", self.client.run_on_scheduler(build_there), build())
            for worker, found in self.client.run(build_there, on_error="ignore").items():
                require_build(f"the worker {worker}", found, build())
        note(f"Cluster: {threads} worker threads at {self.address}", for_record=False)

    def evaluate(
        self, loading: Loading, chunks: Iterable[NodeChunk], evaluations: Sequence[Evaluation]
    ) -> Generator[list[Arrays], None, None]:
        """The results of each block in turn. Dask gives the chunks of a lost worker to the others."""
        from .worker import WorkOrder, evaluate_chunk

        order = WorkOrder(loading, evaluations)
        own = [
            None if far else array for array, far in zip(loading.by_node, order.read_by_workers, strict=True)
        ]
        pending: deque[Any] = deque()
        with self._explaining():
            # As a task, not scattered: the scheduler can then make it again when its holders are lost.
            delivered = self._submit(_itself, order, priority=1)
            threads, counted = self._threads(), monotonic()
            for number, chunk in enumerate(chunks):
                pending.append(
                    self._submit(
                        evaluate_chunk, delivered, chunk, read_rows(own, chunk.nodes), priority=-number
                    )
                )
                if monotonic() - counted > _SECONDS_BETWEEN_LOOKS:
                    threads, counted = self._threads(), monotonic()
                while len(pending) > _TASKS_PER_THREAD * threads:
                    yield from self._result(pending.popleft())
            while pending:
                yield from self._result(pending.popleft())

    def _submit(self, task: Callable[..., Any], *arguments: Any, priority: int) -> Any:
        with catch_warnings():
            filterwarnings("ignore", "Sending large graph")
            return self.client.submit(task, *arguments, key=f"critplane-{uuid4().hex}", priority=priority)

    def _result(self, future: Any) -> list[list[Arrays]]:
        while True:
            try:
                return future.result(timeout=_SECONDS_BETWEEN_LOOKS)
            except TimeoutError:
                self._threads()

    def _threads(self) -> int:
        """Of all workers, after waiting for the first if there is none."""
        since = None
        while not (threads := sum(self.client.nthreads().values())):
            if since is None:
                since = monotonic()
                note(f"Waiting for a worker to join {self.address}", for_record=False)
            if monotonic() - since >= SECONDS_WITHOUT_WORKERS:
                raise InputError(
                    f"it has had no worker for {SECONDS_WITHOUT_WORKERS:g} s. "
                    f"Start one with `dask worker {self.address}`, and run again."
                )
            sleep(0.2)
        return threads

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        from distributed import KilledWorker

        with located(self.address):
            try:
                yield
            except KilledWorker:
                raise InputError(
                    "several workers in turn died on one chunk. Look for a lack of memory in their logs."
                ) from None
            except Exception as error:
                if self.client.status == "running" and not isinstance(error, CancelledError | OSError):
                    raise
                raise InputError(
                    f"the cluster was lost ({type(error).__name__}). Start it and the run again."
                ) from None


def _itself(item: Any) -> Any:
    return item
