"""Output is whole or absent, never replaces an input, and stays text in a spreadsheet."""

import csv
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pickstats import InputError
from pickstats.files import (
    atomic_file,
    check_output,
    output_folder,
    read_table,
    write_csv,
    write_csv_parts,
)
from pickstats.files.writers import delimited


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.is_file() and p.read_bytes() for p in folder.rglob("*")
    }


@pytest.fixture
def earlier_run(tmp_path):
    for name in ("a.csv", "b.csv", "stale.csv", "mine.txt"):
        (tmp_path / name).write_bytes(b"old")
    return contents(tmp_path)


def run_into(folder, inputs=()):
    with output_folder(folder, inputs, replaces=["stale.csv"]) as stage:
        for name in ("a.csv", "b.csv", "c.csv"):
            (stage / name).write_bytes(b"new")


def test_a_run_replaces_only_its_own_files(tmp_path, earlier_run):
    run_into(tmp_path)
    assert contents(tmp_path) == {
        "a.csv": b"new",
        "b.csv": b"new",
        "c.csv": b"new",
        "mine.txt": b"old",
    }


def test_a_stale_file_that_is_an_input_stays(tmp_path, earlier_run):
    run_into(tmp_path, [tmp_path / "stale.csv", None, pd.DataFrame()])
    assert (tmp_path / "stale.csv").read_bytes() == b"old"


def test_an_input_is_not_replaced_under_another_name(tmp_path, earlier_run):
    alias = tmp_path / ".." / tmp_path.name / "b.csv"
    with pytest.raises(InputError, match="overwrite an input"):
        check_output(tmp_path, ["b.csv"], [alias])
    with pytest.raises(InputError, match="overwrite an input"):
        run_into(tmp_path, [alias])
    with (
        pytest.raises(InputError, match="overwrite an input"),
        atomic_file(alias, [tmp_path / "b.csv"]),
    ):
        pass
    assert contents(tmp_path) == earlier_run


def test_a_file_is_not_taken_for_a_folder(tmp_path, earlier_run):
    with pytest.raises(InputError, match="is a file, not a folder"):
        run_into(tmp_path / "a.csv" / "deeper")
    with pytest.raises(InputError, match="is a folder"):
        write_csv(pd.DataFrame({"a": [1]}), tmp_path)


def test_ctrl_c_while_writing_leaves_not_even_the_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt), output_folder(tmp_path / "new" / "out") as stage:
        (stage / "a.csv").write_bytes(b"half")
        raise KeyboardInterrupt
    assert contents(tmp_path) == {}


@pytest.mark.parametrize("moves", range(1, 7))
def test_ctrl_c_after_any_move_restores_the_earlier_run(moves, tmp_path, earlier_run, monkeypatch):
    replace, made = Path.replace, []

    def interrupted(source, target):
        made.append(replace(source, target))
        if len(made) == moves:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run_into(tmp_path)
    assert contents(tmp_path) == earlier_run


FILL_THE_DISK = """
import resource, sys, pandas as pd
from pickstats.files import output_folder, write_csv
resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))
try:
    with output_folder(sys.argv[1]) as stage:
        write_csv(pd.DataFrame({"n": range(10)}), stage / "a.csv")
        write_csv(pd.DataFrame({"n": range(100_000)}), stage / "b.csv")
except OSError as error:
    print(error)
"""


def test_running_out_of_room_changes_nothing(tmp_path, earlier_run):
    pytest.importorskip("resource")
    command = [sys.executable, "-c", FILL_THE_DISK, tmp_path]
    message = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert f"Cannot write in {tmp_path}: File too large" in message
    assert contents(tmp_path) == earlier_run


RISKY = st.text("=+-@'\"\t\r\n ,;1aé", max_size=6).map(lambda text: text + "x")


@given(st.lists(RISKY | st.sampled_from(["-1", "'", "=", '="007"', "", "NA"]), min_size=1), RISKY)
def test_text_is_inert_and_reads_back(tmp_path_factory, cells, header):
    path = tmp_path_factory.getbasetemp() / "escaped.csv"
    header = "".join(header.split())
    frame = pd.DataFrame({"order": "1", "sku": cells, "note": "-", header: pd.Categorical(cells)})
    write_csv(frame, path)
    with path.open(encoding="utf-8", newline="") as file:
        written = [cell for row in csv.reader(file) for cell in row]
    assert not [c for c in written if c.startswith(tuple("=+-@\t\r\n ")) and c != "-1"]
    assert read_table(path).to_dict("list") == frame.to_dict("list")


def test_numbers_dates_and_gaps_read_back_in_pandas(tmp_path):
    frame = pd.DataFrame(
        {
            "real": [-0.1 - 0.2, np.nan, 1e-300, np.inf],
            "whole": [-1, 0, 2**62, 3],
            "flag": [True, False, True, True],
            "optional": pd.array([-1, None, 2, 3], "Int64"),
            "day": pd.to_datetime(["2025-03-04", None, "2025-03-05", "2025-03-06"]),
        }
    )
    write_csv_parts([frame[:1], frame[:0], frame[1:]], tmp_path / "a.csv")
    back = pd.read_csv(tmp_path / "a.csv", parse_dates=["day"])
    pd.testing.assert_frame_equal(back.astype({"optional": "Int64"}), frame)


def test_many_rows_of_few_values_are_written_as_pandas_writes_them(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "_ROWS_AT_ONCE", 400)
    choose = partial(np.random.default_rng(0).choice, size=1001)
    columns = {
        "rule": pd.Categorical(choose(["a,b", 'c"', "ł"])),
        "stops": choose(4),
        "order": np.arange(1001),
        "distance": choose([0.5, np.nan, 2.25]),
        "note": choose(["", "x\ny"]),
    }
    write_csv(frame := pd.DataFrame(columns), tmp_path / "a.csv")
    expected = frame.to_csv(index=False, lineterminator="\n")
    assert (tmp_path / "a.csv").read_bytes() == expected.encode()


def test_parts_must_share_their_columns(tmp_path):
    with pytest.raises(ValueError, match="columns"):
        write_csv_parts([pd.DataFrame({"a": [1]}), pd.DataFrame({"b": [1]})], tmp_path / "a.csv")
    assert contents(tmp_path) == {}
