"""The census of Galois orbits, against the newforms of each space."""

import csv
import subprocess
import sys
from pathlib import Path

import pytest

from sage_borcherds import ParamodularCuspForms, load_census, run_census
from sage_borcherds.cli import main


@pytest.mark.parametrize(("k", "N"), [(3, 60), (3, 61), (3, 96), (3, 97), (3, 122), (4, 32), (7, 13), (24, 1)])
def test_orbits_are_those_of_the_newforms(k, N, tmp_path):
    orbits = run_census(k, N, tmp_path, task="orbits", jobs=1)[k, N]
    forms = ParamodularCuspForms(k, N).newforms(lifts=False, proof=False)
    for orbit, f in zip(orbits, forms, strict=True):
        assert orbit["degree"] == f.hecke_field().degree()
        assert orbit["signs"] == {Q: f.atkin_lehner_eigenvalue(int(Q)) for Q in orbit["signs"]}
        assert orbit["traces"] == {p: f.hecke_field()(f.hecke_eigenvalue(int(p))).trace() for p in orbit["traces"]}


def test_the_command_resumes_and_writes_a_row_for_each_orbit(tmp_path, capsys):
    table = tmp_path / "table.csv"
    command = ["census", "--task", "orbits", "--weights", "3", "--out", str(tmp_path), "--jobs", "1"]
    assert main([*command, "--levels", "60,61"]) == 0
    assert main([*command, "--levels", "60,61,96", "--csv", str(table)]) == 0
    assert "1 computed, 2 already complete" in capsys.readouterr().out
    with table.open() as file:
        rows = [(row["level"], row["settled"], row["degree"], row["p1"], row["trace1"]) for row in csv.DictReader(file)]
    assert rows[:2] == [("60", "yes", "", "", ""), ("61", "yes", "1", "2", "-7")]
    assert rows[2][:3] == ("96", "no", "1")
    assert [orbit["status"] for orbit in load_census(tmp_path, task="orbits")[3, 96]] == ["conjectural"]


@pytest.mark.parametrize("last", [110, pytest.param(520, marks=pytest.mark.long)])
def test_the_table_of_the_manual_is_what_the_command_writes(last, tmp_path):
    table = tmp_path / "table.csv"
    command = ["census", "--task", "orbits", "--weights", "3", "--levels", f"1-{last}", "--jobs", "1"]
    assert main([*command, "--out", str(tmp_path), "--csv", str(table)]) == 0
    header, *rows = (Path(__file__).parents[2] / "doc" / "weight3.csv").read_text().splitlines()
    assert table.read_text().splitlines() == [header, *(row for row in rows if int(row.split(",")[1]) <= last)]


def test_the_table_of_weight_2_is_what_the_command_writes(tmp_path):
    table, levels = tmp_path / "table.csv", ["277", "511", "574", "1001", "1999"]
    command = ["census", "--task", "newforms", "--weights", "2", "--levels", *levels, "--jobs", "1", "--no-formula"]
    # In this process, other tests may have proved more or less of these spaces.
    options = ["--out", tmp_path, "--csv", table, "--by-orbit"]
    subprocess.run([sys.executable, "-m", "sage_borcherds", *command, *options], check=True, capture_output=True)
    header, *rows = (Path(__file__).parents[2] / "doc" / "weight2.csv").read_text().splitlines()
    assert table.read_text().splitlines() == [header, *(row for row in rows if row.split(",")[1] in levels)]
