import errno
import os
import signal
import subprocess
import sys
import warnings

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.engine import checkpoint, chunks, engine, journal
from critplane.jobs import identity
from critplane.jobs.job import Job
from critplane.jobs.running import execute
from long_jobs import KINDS, fields_of, names_in, write_job


class Stopped(Exception):
    pass


class Runs:
    """Runs the job in a folder, saving after every block, and counts what is really assessed."""

    def __init__(self, folder, monkeypatch):
        self.folder, self.saved, self.output = folder, folder / "map.h5.checkpoint", folder / "map.h5"
        self.assessed, self.limit = 0, None
        on_threads = engine.on_threads

        def counted(*arguments):
            for found in on_threads(*arguments):
                if self.limit is not None and self.assessed >= self.limit:
                    raise Stopped
                self.assessed += len(found[0]["severity"])
                yield found

        monkeypatch.setattr(engine, "on_threads", counted)
        monkeypatch.setattr("critplane.verdict.judging.CHECKS", [])  # which assess some nodes again
        monkeypatch.setattr(chunks, "CHUNK_TENSORS", 100)
        monkeypatch.setattr(chunks, "_BLOCK_NODES", 7)
        monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0)

    def finish(self, **flags):
        self.assessed, self.told = 0, []
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            execute(Job.gather(self.folder / "job.toml", flags), self.told.append, False)
        self.warned = [str(each.message) for each in caught if "checkpoint" in str(each.message)]
        return self.assessed

    def stop_after(self, nodes):
        self.limit = nodes
        with pytest.raises(Stopped):
            self.finish()
        self.limit = None
        return self.assessed


@pytest.fixture
def runs(tmp_path, monkeypatch):
    return Runs(tmp_path, monkeypatch)


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_stopped_twice_repeats_no_node_and_writes_the_same_file(runs, kind):
    write_job(runs.folder, kind)
    whole, expected, names = runs.finish(), fields_of(runs.output), names_in(runs.folder)
    content = runs.output.read_bytes()
    runs.output.unlink()
    done = runs.stop_after(0.3 * whole) + runs.stop_after(0.4 * whole)
    assert not runs.output.exists()
    assert 0 < runs.finish() == whole - done
    assert fields_of(runs.output) == expected
    assert runs.output.read_bytes() == content
    assert any(line.startswith("Resuming from") for line in runs.told)
    assert (runs.warned, names_in(runs.folder)) == ([], names)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
def test_a_killed_process_is_resumed_from_another_folder_with_other_threads(runs):
    write_job(runs.folder)
    runs.finish()
    expected = fields_of(runs.output)
    script = f"""
import os, critplane
from critplane.engine import checkpoint, chunks
from critplane.jobs import identity
checkpoint.SECONDS_BETWEEN_SAVES, add = 0, chunks.SweepArrays.add
identity.build = lambda: {identity.build()!r}
chunks.SweepArrays.add = lambda self, found: add(self, found) if self.done < 60 else os.kill(os.getpid(), 9)
critplane.run("job.toml")
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=runs.folder).returncode == -signal.SIGKILL
    assert fields_of(runs.output) == expected
    assert 50 < runs.finish(threads=3) <= 65
    assert fields_of(runs.output) == expected


def overwrite_keeping_size_and_time(folder):
    before = (folder / "part.h5").stat()
    with h5py.File(folder / "part.h5", "r+") as file:
        file["stress"][0] *= 2
    os.utime(folder / "part.h5", ns=(before.st_atime_ns, before.st_mtime_ns))


def edit(name, old, new):
    return lambda folder: (folder / name).write_text((folder / name).read_text().replace(old, new))


@pytest.mark.parametrize(
    ("kind", "change", "reason"),
    [
        ("criteria", overwrite_keeping_size_and_time, "part.h5 has changed"),
        ("superposed", edit("loads.csv", "0.5", "0.6"), "loads.csv has changed"),
        ("criteria", edit("job.toml", "threads", "tolerance = 0.01\nthreads"), "another value of tolerance"),
        ("defects", edit("cast.toml", "280", "290"), "another value of material"),
        ("damage", edit("job.toml", "repeats = 9", "repeats = 8"), "another value of events"),
        ("own", edit("own.py", "+ WEIGHT", "+ 2 * WEIGHT"), "own.py has changed"),
        ("own", edit("weight.txt", "0.3", "0.31"), "the code of a criterion has changed"),
    ],
)
def test_a_checkpoint_of_another_job_is_not_used(runs, kind, change, reason):
    write_job(runs.folder, kind)
    runs.stop_after(60)
    change(runs.folder)
    assert runs.finish() >= 125
    (warning,) = runs.warned
    assert reason in warning
    assert not runs.saved.exists()


def test_a_checkpoint_of_another_version_is_not_used(runs, monkeypatch):
    write_job(runs.folder)
    runs.stop_after(60)
    monkeypatch.setattr(identity, "build", lambda: "critplane 99")
    assert runs.finish() == 125
    assert f"it was made by critplane {cp.__version__}" in runs.warned[0]


def test_an_input_that_changes_while_it_is_read_never_matches(tmp_path):
    job = Job.gather(write_job(tmp_path), {})
    assert identity.input_stamps(job, [], 0) != identity.input_stamps(job, [], 0)


def test_no_cut_or_flipped_byte_changes_the_result(runs):
    write_job(runs.folder, "zones")
    whole, expected = runs.finish(), fields_of(runs.output)
    runs.stop_after(0.8 * whole)
    content, repeated = runs.saved.read_bytes(), set()
    for place in [10, 40, *range(300, len(content), len(content) // 5), len(content) - 1]:
        flipped = content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]
        for damaged in content[:place], flipped, content[:place] + bytes(99):
            runs.saved.write_bytes(damaged)
            repeated.add(runs.finish())
            assert fields_of(runs.output) == expected
    assert len(repeated) > 4  # what comes before the damage is used


def test_records_that_another_run_appended_are_not_used(tmp_path):
    ours, theirs = (journal.Journal(tmp_path / name, {"job": name}) for name in "ab")
    for each in ours, theirs:
        each.append(journal.Record([1, 0, 0], []))
    (tmp_path / "a").write_bytes(
        (tmp_path / "a").read_bytes() + (tmp_path / "b").read_bytes().split(b"\n", 2)[2]
    )
    assert len(ours.index()) == 1


def test_a_short_run_neither_writes_a_checkpoint_nor_works_out_its_identity(runs, monkeypatch):
    write_job(runs.folder)
    names = names_in(runs.folder)
    monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 1e9)
    monkeypatch.setattr(identity, "build", None)
    runs.stop_after(60)
    assert names_in(runs.folder) == names
    assert runs.finish() == 125


def test_another_file_of_that_name_is_left_alone(runs):
    write_job(runs.folder)
    runs.saved.write_text("my notes")
    runs.finish()
    assert runs.saved.read_text() == "my notes"
    assert "not a checkpoint" in runs.warned[0]


def test_a_checkpoint_that_cannot_be_written_does_not_stop_the_run(runs, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_job(runs.folder)
    monkeypatch.setattr(journal.Journal, "append", full)
    assert runs.finish() == 125
    (warning,) = runs.warned
    assert "No space left" in warning


def test_a_pass_that_ended_before_the_first_save_is_simply_repeated(tmp_path, monkeypatch):
    def passes(saves_from):
        kept, resumed = checkpoint.Checkpoint(tmp_path / "saved", dict), []
        for number in range(3):
            monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0 if number == saves_from else 1e9)
            kept.begin(gathered := chunks.SweepArrays(2))
            resumed.append(gathered.done)
            if not gathered.done:
                gathered.add([{"severity": np.full(2, number)}])
                kept.keep(gathered)
            assert list(gathered.arrays[0]["severity"]) == [number, number]
        return resumed

    assert [passes(1), passes(None)] == [[0, 0, 0], [0, 2, 2]]
