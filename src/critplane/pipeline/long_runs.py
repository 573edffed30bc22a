"""What a job has beyond a call from Python: a checkpoint, and perhaps a cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from time import time_ns

from ..model import Model
from .assessor import Assessor, Tell
from .checkpoint import Checkpoint, checkpoint_path
from .cluster import Cluster, connected
from .identity import identity, input_stamps
from .job import Job


@dataclass
class LongRun:
    job: Job
    tell: Tell
    cluster: Cluster | None
    started_ns: int
    checkpoint: Checkpoint | None = field(default=None, init=False)

    def equipped(self, assessor: Assessor, *models: Model | None) -> Assessor:
        """`models` are all that was read."""
        stamps = input_stamps(self.job, models, self.started_ns)
        whose = partial(identity, self.job, stamps, assessor.zones.values())
        self.checkpoint = Checkpoint(checkpoint_path(self.job.output[0]), whose, self.tell)
        return replace(assessor, checkpoint=self.checkpoint, cluster=self.cluster)


@contextmanager
def long_run(job: Job, tell: Tell) -> Iterator[LongRun]:
    """Enter it before any input is read. The checkpoint goes only if the block ends without an error."""
    started_ns = time_ns()
    with connected(job.scheduler, tell) as cluster:
        yield (run := LongRun(job, tell, cluster, started_ns))
    if run.checkpoint:
        run.checkpoint.remove()
