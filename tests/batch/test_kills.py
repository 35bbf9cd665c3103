"""Real processes, killed halfway: each file still appears exactly once."""

import json
import subprocess
import sys
import time
from concurrent import futures
from contextlib import ExitStack
from unittest.mock import Mock

import psutil
import pytest

from batch.command import read
from inkread.jobs.batch import run
from inkread.options import Options
from scripts import drawing, saved

COUNT = 300


@pytest.fixture
def start(tmp_path):
    """Starts a Python module, and kills it when the test ends."""
    with ExitStack() as stack:

        def start(*arguments, cwd=tmp_path, stderr=subprocess.DEVNULL):
            process = subprocess.Popen([sys.executable, "-m", *map(str, arguments)], cwd=cwd, stderr=stderr, text=True)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def expected(tmp_path):
    (tmp_path / "pile").mkdir()
    pictures = [saved(drawing(f"2{digit}4")) for digit in range(10)]
    for index in range(COUNT):
        (tmp_path / f"pile/{index:04}.png").write_bytes(pictures[index % 10])
    return [(f"pile/{index:04}.png", f"2{index % 10}4") for index in range(COUNT)]


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def lines_in(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def results(path):
    return [(row["file"], row["text"]) for row in map(json.loads, path.read_text().splitlines())]


def test_a_killed_job_resumes(tmp_path, start, expected):
    command, output = ("inkread", "read", "pile", "--format", "jsonl", "--output", "out"), tmp_path / "out"
    job = start(*command, "--jobs", "2")
    wait_for(lambda: lines_in(output) >= 30)
    job.kill()
    job.wait()
    assert lines_in(output) < COUNT
    assert start(*command).wait(120) == 0
    assert results(output) == expected


def test_a_worker_process_that_dies_gets_a_plain_message(tmp_path, start, expected):
    job = start("inkread", "read", "pile", "--output", "out", "--jobs", "2", stderr=subprocess.PIPE)
    wait_for(lambda: lines_in(tmp_path / "out") >= 1)
    next(child for child in psutil.Process(job.pid).children() if "spawn_main" in str(child.cmdline())).kill()
    _, message = job.communicate(timeout=120)
    assert job.returncode == 1 and "A worker process died" in message and "Traceback" not in message


def test_a_cluster_with_no_workers_says_so(pile, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setattr("inkread.jobs.batch.cluster._WORKERS_WAIT_S", 0.2)
    with LocalCluster(n_workers=0, host="127.0.0.1", scheduler_port=0, dashboard_address="127.0.0.1:0") as cluster:
        result = read("pile", "--scheduler", cluster.scheduler_address)
    assert result.exit_code == 1 and "Start one with: dask worker tcp://127.0.0.1" in result.stderr


def test_a_cluster_without_the_files_loses_a_worker_and_no_file(tmp_path, start, expected):
    elsewhere, output = tmp_path / "elsewhere", tmp_path / "out"
    elsewhere.mkdir()  # From there the files' relative paths lead nowhere.
    note, local = (
        tmp_path / "scheduler.json",
        ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"),
    )
    start("distributed.cli.dask_scheduler", *local, "--port", "0", "--scheduler-file", note, cwd=elsewhere)
    wait_for(lambda: note.exists() and note.read_text().endswith("}"))
    address = json.loads(note.read_text())["address"]
    worker = ("distributed.cli.dask_worker", address, *local, "--no-nanny", "--nthreads", "1")
    doomed = start(*worker, cwd=elsewhere)
    job = start("inkread", "read", "pile", "--format", "jsonl", "--output", "out", "--scheduler", address)
    wait_for(lambda: lines_in(output) >= COUNT // 3)
    doomed.kill()
    assert lines_in(output) < COUNT
    start(*worker, cwd=elsewhere)
    assert job.wait(120) == 0
    assert results(output) == expected


def test_windows_is_asked_for_no_more_processes_than_it_allows(monkeypatch):
    monkeypatch.setattr(run, "sys", Mock(platform="win32"))
    monkeypatch.setattr(futures, "ProcessPoolExecutor", pool := Mock())
    list(run.read_in_processes([], run.Job(Options()), 128))
    assert pool.call_args.args[0] == 61
