"""On a real cluster: a scheduler in this process, and workers in their own, all on loopback."""

import socket
import sys
import warnings

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.engine import chunks, cluster, worker
from critplane.formats import history
from critplane.jobs.job import Job
from critplane.jobs.running import execute
from long_jobs import KINDS, fields_of, write_job

distributed = pytest.importorskip("distributed")
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
LOOPBACK["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, memory_limit=0, **LOOPBACK) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 60)


def run(job, client=None, **flags):
    flags |= {"scheduler": client.scheduler.address} if client else {}
    with warnings.catch_warnings(action="ignore", category=cp.InputWarning):
        execute(Job.gather(job, flags), print, False)
    return fields_of(job.with_name("map.h5"))


@pytest.mark.parametrize("kind", KINDS)
def test_workers_read_their_own_chunks_and_find_what_a_local_run_does(client, tmp_path, monkeypatch, kind):
    job = write_job(tmp_path, kind)
    expected, submit, sent = run(job), cluster.Cluster._submit, []

    def spied(self, task, *arguments, priority):
        sent.extend(arguments[2][:1] if task is worker.evaluate_chunk else [])
        return submit(self, task, *arguments, priority=priority)

    monkeypatch.setattr(cluster.Cluster, "_submit", spied)
    assert run(job, client) == expected
    assert len(sent) > 5
    assert all(stress is None for stress in sent)


@pytest.mark.parametrize("most_in_memory", [10, 1000])
def test_stress_that_only_this_process_holds_is_sent(client, tmp_path, monkeypatch, most_in_memory):
    import meshio

    monkeypatch.setattr(history, "MOST_IN_MEMORY", most_in_memory)
    job, files = write_job(tmp_path), [tmp_path / f"step{step}.vtu" for step in range(3)]
    model = cp.read(tmp_path / "part.h5")
    for step, file in enumerate(files):
        meshio.write(file, meshio.Mesh(model.points, model.cells, {"stress": model.stress[:, step]}))
    flags = {"results": files, "components": "vtk", "stress_unit": "ksi"}
    assert run(job, client, **flags) == run(job, **flags)


@pytest.mark.parametrize(("make", "message"), [(False, "cannot see this file"), (True, "sees another file")])
def test_a_worker_that_does_not_see_the_same_file(client, tmp_path, monkeypatch, make, message):
    job, pack = write_job(tmp_path), worker.WorkOrder.__init__

    def pack_and_move(*arguments):
        pack(*arguments)
        (tmp_path / "part.h5").rename(tmp_path / "moved.h5")
        if make:
            with h5py.File(tmp_path / "part.h5", "w") as file:
                file["stress"] = np.ones((125, 3, 6))

    monkeypatch.setattr(worker.WorkOrder, "__init__", pack_and_move)
    with pytest.raises(cp.InputError, match=rf"part\.h5: the worker on \S+ {message}"):
        run(job, client)


def test_a_worker_of_another_version(client, tmp_path, monkeypatch):
    def pretend(name):
        from critplane.engine import build as identity

        identity.real = getattr(identity, "real", identity.build)
        identity.build = (lambda: name) if name else identity.real

    job, worker = write_job(tmp_path), next(iter(client.nthreads()))
    client.run(pretend, "critplane 0.0", workers=[worker])
    try:
        with pytest.raises(cp.InputError, match=f"the worker {worker} has critplane 0.0, but this run has"):
            run(job, client)
    finally:
        client.run(pretend, None, workers=[worker])
    # One that joins after that check finds out for itself.
    monkeypatch.setattr("critplane.engine.worker.build", lambda: "critplane 99")
    monkeypatch.setattr(cluster.Cluster, "check", lambda _: None)
    with pytest.raises(cp.InputError, match=r"the worker on .* but this run has critplane 99"):
        run(job, client)


def test_a_worker_is_killed_in_the_middle(client, tmp_path, monkeypatch):
    import psutil

    job = write_job(tmp_path, "superposed")
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 9)
    expected, add, before = run(job), chunks.SweepArrays.add, client.run(lambda: psutil.Process().pid)
    victims = []

    def add_and_kill(self, found):
        if self.done > 20 and not victims:
            holder = next(worker for worker, keys in client.has_what().items() if keys)
            victims.append(psutil.Process(before[holder]))
            victims[0].kill()
        return add(self, found)

    monkeypatch.setattr(chunks.SweepArrays, "add", add_and_kill)
    assert run(job, client) == expected
    assert victims[0].pid not in client.run(lambda: psutil.Process().pid, on_error="ignore").values()


def test_a_cluster_without_workers(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cluster, "SECONDS_WITHOUT_WORKERS", 0.1)
    with (
        distributed.LocalCluster(n_workers=0, **LOOPBACK) as local,
        pytest.raises(cp.InputError, match="has had no worker"),
    ):
        run(write_job(tmp_path), scheduler=local.scheduler_address)
    assert "Waiting for a worker" in capsys.readouterr().out


def test_a_scheduler_that_goes_away(tmp_path, monkeypatch):
    import dask

    add = chunks.SweepArrays.add
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 9)
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **LOOPBACK
        ) as local,
    ):
        monkeypatch.setattr(chunks.SweepArrays, "add", lambda *given: (local.close(), add(*given))[1])
        with pytest.raises(cp.InputError, match="the cluster was lost"):
            run(write_job(tmp_path), scheduler=local.scheduler_address)
    assert not (tmp_path / "map.h5").exists()


def test_an_unreachable_scheduler(tmp_path):
    import dask

    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}),
        pytest.raises(cp.InputError, match=f"{address}: no Dask scheduler answers"),
    ):
        run(write_job(tmp_path), scheduler=address)


def test_the_missing_extra(client, tmp_path, monkeypatch):
    job, address = write_job(tmp_path), client.scheduler.address
    with monkeypatch.context() as patch, pytest.raises(cp.InputError, match="pip install distributed"):
        patch.setitem(sys.modules, "distributed", None)
        run(job, scheduler=address)


def test_a_listener_that_never_answers(tmp_path):
    import dask

    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        with (
            dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}),
            pytest.raises(cp.InputError, match=f"{address}: no Dask scheduler answers"),
        ):
            run(write_job(tmp_path), scheduler=address)
