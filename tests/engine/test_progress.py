from critplane.engine import progress


def log_of(monkeypatch, capsys, seconds, done=0, compiling=0):
    """Of a hundred equal blocks."""
    times = (compiling * bool(step) + seconds * step / 100 for step in range(101))
    monkeypatch.setattr(progress, "monotonic", lambda: next(times))
    with progress.progress_bar(1000, True, done) as bar:
        for _ in range(100):
            bar.update((1000 - done) // 100)
    return capsys.readouterr().err


def test_a_short_run_logs_one_line(monkeypatch, capsys):
    assert log_of(monkeypatch, capsys, 5) == "Assessing 1000 nodes\n"


def test_a_long_run_logs_whole_lines_now_and_then(monkeypatch, capsys):
    log = log_of(monkeypatch, capsys, 100, done=500)
    assert log.split("\n")[1] == "  55% after 00:11, about 01:29 left"
    assert 5 < log.count("\n") < 12
    assert "\r" not in log


def test_the_wait_for_the_compiler_is_not_taken_for_the_pace(monkeypatch, capsys):
    assert (
        log_of(monkeypatch, capsys, 100, compiling=60).split("\n")[1] == "  11% after 01:11, about 01:29 left"
    )
