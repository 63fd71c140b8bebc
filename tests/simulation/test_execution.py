"""One seed gives one result: for any chunks, workers or cluster, and through a kill."""

import errno
import json
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import pickstats
from pickstats import InputError, simulate

# Pitches that binary fractions cannot hold, so that any change in the order of sums would show.
STUDY = {
    "layout": {"aisles": 9, "positions": 11, "aisle_pitch": 2.7, "position_pitch": 1.1},
    "storage": "random,diagonal",
    "locations": "1-5",
    "selection": "nearest:topsis",
    "seed": 11,
}


def assert_identical(run, expected):
    assert_frame_equal(run.results, expected.results, check_exact=True)
    assert_frame_equal(run.summary, expected.summary, check_exact=True)


def parts(folder):
    return sorted(Path(folder, "results").glob("part-*"))


def wait_for_parts(folder, count, running):
    while len(parts(folder)) < count and running():
        time.sleep(0.005)


@pytest.fixture(scope="module")
def whole():
    return simulate(STUDY, orders=6000, workers=1)


@pytest.mark.parametrize(("chunk_size", "workers"), [(97, 1), (1001, 3), (5999, 2)])
def test_chunks_and_workers_change_nothing(whole, tmp_path, chunk_size, workers):
    options = {"chunk_size": chunk_size, "workers": workers, "report": False}
    assert_identical(simulate(STUDY, orders=6000, out=tmp_path, **options), whole)
    assert_frame_equal(pd.read_parquet(tmp_path / "results"), whole.results, check_exact=True)


@pytest.mark.parametrize("selection", ["nearest:topsis", "search"])
def test_the_size_of_a_batch_changes_nothing(monkeypatch, selection):
    expected = simulate(STUDY, orders=60, selection=selection)
    monkeypatch.setattr("pickstats.simulation.study._MOST_ROWS", 350)
    assert_identical(simulate(STUDY, orders=60, selection=selection), expected)


def test_slow_routing_is_stored_in_small_parts(tmp_path):
    for blocks in (2, 3):
        layout = {"aisles": 3, "positions": 6, "blocks": blocks}
        options = {"items": 1, "routing": "optimal", "out": tmp_path / str(blocks), "report": False}
        simulate(layout=layout, orders=5000, selection="nearest", **options)
    assert len(parts(tmp_path / "2")) == 1 < len(parts(tmp_path / "3"))


def test_a_longer_run_begins_with_the_shorter_one(whole):
    short = simulate(STUDY, orders=50).results
    assert_frame_equal(short, whole.results[: len(short)], check_exact=True)
    assert not short.equals(simulate(STUDY, orders=50, seed=12).results)


def test_a_cell_does_not_depend_on_the_other_levels(whole):
    alone = simulate(
        STUDY, orders=6000, storage="diagonal", selection="fifo,nearest:topsis"
    ).results
    mine = alone.query("selection != 'fifo'")["distance"]
    assert mine.tolist() == whole.results.query("storage == 'diagonal'")["distance"].tolist()


def test_the_summary_covers_all_orders_and_not_the_sample(whole):
    expected = pickstats.stats.describe(whole.results, by=["storage", "routing"])
    found = whole.summary.query("measure == 'distance'").reset_index()
    columns = ["n", "mean", "sd", "q1", "median", "max", "skewness"]
    assert_frame_equal(found[columns], expected[columns])


def test_results_too_many_to_keep_are_simulated_again(whole, monkeypatch):
    monkeypatch.setattr("pickstats.commands.simulate._MOST_KEPT", 5000)
    assert_identical(simulate(STUDY, orders=6000, chunk_size=1000), whole)


@pytest.mark.parametrize("half_width", [0.8, "0.5%"])
def test_a_half_width_is_reached_without_many_spare_orders(half_width):
    run = simulate(STUDY, half_width=half_width)
    rows = run.summary.query("measure == 'distance'")
    target = half_width if half_width == 0.8 else 0.005 * rows["mean"]
    assert 0.85 < ((rows["ci_high"] - rows["mean"]) / target).max() <= 1
    assert_identical(simulate(STUDY, half_width=half_width, chunk_size=777), run)


def test_a_killed_run_resumes_with_identical_results(tmp_path, cli):
    words = [
        "simulate",
        "--orders",
        "60000",
        "--chunk-size",
        "200",
        "--no-report",
        "--out",
        tmp_path,
    ]
    process = subprocess.Popen([sys.executable, "-m", "pickstats", *words])
    wait_for_parts(tmp_path, 5, lambda: process.poll() is None)
    process.kill()
    process.wait()
    survivors = {path: path.stat().st_mtime_ns for path in parts(tmp_path)}
    assert 5 <= len(survivors) < 300
    with pytest.raises(InputError, match="unfinished"):
        pickstats.read_simulation(tmp_path)

    words[4] = "7001"
    assert "Resuming" in cli(*words).output
    assert {path: path.stat().st_mtime_ns for path in survivors} == survivors
    assert not list(tmp_path.rglob(".*"))
    assert_identical(pickstats.read_simulation(tmp_path), simulate(orders=60_000))


@pytest.mark.parametrize("failing", ["part-0000002001", "part-0000005001"], ids=["middle", "last"])
def test_a_part_that_the_disk_refuses_fails_the_run_and_it_resumes(whole, tmp_path, failing):
    write_bytes = Path.write_bytes

    def full_disk(path, data):
        if path.name.startswith(failing):
            write_bytes(path, data[:100])
            raise OSError(errno.ENOSPC, "full")
        return write_bytes(path, data)

    options = {"orders": 6000, "chunk_size": 1000, "workers": 1, "out": tmp_path, "report": False}
    with patch.object(Path, "write_bytes", full_disk), pytest.raises(OSError, match="No space"):
        simulate(STUDY, **options)
    assert all(path.name < failing for path in parts(tmp_path))
    with pytest.raises(InputError, match="unfinished"):
        pickstats.read_simulation(tmp_path)
    assert_identical(simulate(STUDY, **options), whole)


def test_missing_and_damaged_parts_are_made_again(whole, tmp_path):
    options = {"orders": 6000, "out": tmp_path, "report": False}
    simulate(STUDY, chunk_size=1000, **options)
    parts(tmp_path)[3].write_bytes(b"PAR1 cut short")
    parts(tmp_path)[1].unlink()
    with pytest.raises(InputError, match="order 1,001 on is missing"):
        pickstats.read_simulation(tmp_path)
    run = simulate(STUDY, chunk_size=700, csv=True, **options)
    assert "damaged part" in run.notices[-1]
    assert_identical(run, whole)
    written = pd.read_csv(tmp_path / "results.csv")
    assert written["distance"].tolist() == pytest.approx(whole.results["distance"].tolist())


def test_a_folder_with_other_work_is_refused_and_left_alone(tmp_path):
    simulate(orders=20, out=tmp_path / "a", report=False)
    (tmp_path / "b").mkdir()
    (tmp_path / "b/summary.csv").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    for folder, message in (("a", "another study: it differs in seed"), ("b", "from other work")):
        with pytest.raises(InputError, match=message):
            simulate(orders=20, seed=2, out=tmp_path / folder)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_other_commands_leave_a_simulations_folder_alone(tmp_path):
    simulate(orders=20, out=tmp_path, report=False)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.*")}
    inputs = STUDY["layout"], pd.DataFrame({"order": [1], "sku": "a", "aisle": 2, "position": 3})
    for command in (pickstats.compare, pickstats.plan):
        with pytest.raises(InputError, match="holds a simulation"):
            command(*inputs, out=tmp_path)
        with pytest.raises(InputError, match="holds a simulation"):
            command(*inputs).write(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.*")} == before


def test_a_finished_run_is_summarised_again_for_another_baseline_and_level(tmp_path):
    options = {"orders": 20, "baseline": "return", "confidence": 0.8}
    simulate(orders=20, out=tmp_path, report=False)
    assert_identical(simulate(out=tmp_path, report=False, **options), simulate(**options))


def test_a_format_1_folder_opens_and_its_study_draws_the_same_orders(tmp_path):
    stored = Path(__file__).parent / "format-1"
    run = pickstats.read_simulation(stored)
    assert run.orders == 6
    assert_identical(simulate(stored / "study.toml"), run)

    shutil.copytree(stored, tmp_path, dirs_exist_ok=True)
    assert_identical(simulate(stored / "study.toml", out=tmp_path, report=False), run)
    manifest = json.loads((stored / "manifest.json").read_text())
    (tmp_path / "manifest.json").write_text(json.dumps(manifest | {"format_version": 99}))
    with pytest.raises(InputError, match="later pickstats"):
        pickstats.read_simulation(tmp_path)


def test_a_cluster_that_loses_a_worker_gives_identical_results(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    import psutil

    loopback = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        # Both workers load their kernels first, so the one to be killed is at work by then.
        client.run(lambda: pickstats.simulate(STUDY, orders=1, workers=1).orders)
        victim, done, parts_at_kill = psutil.Process(cluster.workers[0].pid), threading.Event(), []

        def kill_midway():
            wait_for_parts(tmp_path, 10, lambda: not done.is_set())
            victim.kill()
            parts_at_kill.append(len(parts(tmp_path)))

        killer = threading.Thread(target=kill_midway)
        killer.start()
        try:
            options = {"chunk_size": 500, "out": tmp_path, "report": False}
            run = simulate(STUDY, orders=30_000, scheduler=cluster.scheduler_address, **options)
        finally:
            done.set()
            killer.join()
    assert 10 <= parts_at_kill[0] < 50
    assert_identical(run, simulate(STUDY, orders=30_000))
