"""Proofs without the dimension formula, and saved proofs that are repeated or tried again."""

import csv
import json
from functools import cache

import pytest

from sage_borcherds import ParamodularCuspForms, load_space, run_census
from sage_borcherds.cli import main
from sage_borcherds.spaces import dimensions, existence, ledger, rank, record
from sage_borcherds.spaces.constructions import Constructions, Effort
from sage_borcherds.spaces.existence import Verdict
from sage_borcherds.spaces.ledger import Ledger
from sage_borcherds.storage.documents import DamagedFile, text_of


@pytest.fixture
def forget(monkeypatch):
    """A function after which no space knows anything, as in a new process. No product proves a form."""
    fresh = cache(Ledger)
    monkeypatch.setattr(ledger, "_ledger", fresh)
    monkeypatch.setattr(Constructions, "_sources", lambda *_: iter(()))
    return fresh.cache_clear


def rewritten(path, change):
    document = json.loads(path.read_text())
    change(document)
    work, _ = document.pop("work"), document.pop("sha256")
    path.write_text(text_of(document, work, "work"))


def attempt(document):
    return document["work"][-1]["characters"][0]


def test_a_proof_is_replaced_by_one_that_no_wrong_formula_could_mislead(forget, monkeypatch):
    S = ParamodularCuspForms(2, 249)
    (f,) = S.newforms(lifts=False)
    assert S.uses_formula() and "dimension formula" in f.proof()
    # A formula that is always met vouches for nothing here.
    monkeypatch.setattr(rank, "meets_formula", lambda _: True)
    monkeypatch.setattr(existence, "meets_formula", lambda _: True)
    S.settle(formula=False)
    (g,) = S.newforms(lifts=False)
    assert f == g and not S.uses_formula() and "constructed forms span" in g.proof()


def test_a_proof_that_cannot_be_replaced_stays(forget, monkeypatch, capsys):
    monkeypatch.setattr(existence, "known_forms", rank.KnownForms)
    assert main(["space", "2", "249", "--no-formula"]) == 3
    out, err = capsys.readouterr()
    assert "All dimensions are proved" in out and "No proof without the dimension formula" in out and "still" in err
    assert ParamodularCuspForms(2, 249).uses_formula()


def test_oldforms_carry_the_formula_up(forget):
    S = ParamodularCuspForms(4, 94)
    S.settle(formula=False)
    assert S.is_settled() and not S.uses_formula() and not ParamodularCuspForms(4, 47).uses_formula()
    ledger.ledger_of(4, 47).reasons[1, 1] = "formula"
    assert S.uses_formula()


@pytest.mark.parametrize(
    ("options", "cause"), [({"formula": "no"}, "True or False"), ({"proof": False}, "long proofs")]
)
def test_bad_arguments(options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        ParamodularCuspForms(2, 37).settle(**{"formula": False, **options})


@pytest.mark.parametrize(("k", "N", "formula"), [(2, 249, True), (2, 249, False), (4, 47, False)])
def test_a_saved_proof_is_repeated(forget, tmp_path, k, N, formula):
    path = tmp_path / "S.json"
    ParamodularCuspForms(k, N).settle(formula=formula)
    ParamodularCuspForms(k, N).save(path)
    forget()
    S = load_space(path)
    assert S.uses_formula() == formula and "read from a file" in S.newforms(lifts=False)[0].proof()
    assert load_space(path, verify=True) is S
    assert S.uses_formula() == formula and "read from a file" not in S.newforms(lifts=False)[0].proof()


def test_a_false_proof_is_found_out_and_withdrawn(forget, tmp_path, monkeypatch, capsys):
    path = tmp_path / "S.json"
    ParamodularCuspForms(2, 249).settle()
    ParamodularCuspForms(2, 249).save(path)
    forget()
    assert main(["show", str(path), "--verify", "--timeout", "0"]) == 3
    assert load_space(path).is_settled()
    monkeypatch.setattr(Ledger, "try_existence", lambda *_: Verdict(False, "an equation fails"))
    with pytest.raises(DamagedFile, match="proof of existence at level 249 fails: an equation fails"):
        load_space(path, verify=True)
    assert not ParamodularCuspForms(2, 249).is_settled()
    assert main(["show", str(path), "--verify"]) == 2 and main(["show", str(tmp_path), "--verify"]) == 2
    assert "one file" in capsys.readouterr().err


@pytest.mark.parametrize(("version", "is_tried"), [(None, True), ("1.1.0", True), ("now", False), ("10.0", False)])
def test_only_a_newer_version_tries_a_failed_proof_again(forget, tmp_path, monkeypatch, version, is_tried):
    with monkeypatch.context() as patch:
        patch.setattr(Ledger, "try_existence", lambda *_: Verdict(False, "too hard"))
        assert run_census(2, 277, tmp_path, task="newforms", jobs=1).rows()[0]["settled"] == "no"
    path = tmp_path / "newforms_k2_N277.json"
    failure = {"proved": False, "text": "too hard"} | ({"version": version} if version else {})
    if version != "now":
        rewritten(path, lambda document: attempt(document).update(existence=failure))
    forget()
    S = load_space(path)
    assert (S._ledger.constructions.spent[1] == Effort.BOUND) == is_tried
    S.settle()
    assert S.is_settled() == is_tried
    assert (run_census(2, 277, tmp_path, task="newforms", jobs=1).rows()[0]["settled"] == "yes") == is_tried


def test_a_census_takes_up_the_levels_that_rest_on_the_formula(forget, tmp_path):
    table = tmp_path / "table.csv"
    command = ["census", "--task", "newforms", "--weights", "2", "--levels", "248,249", "--jobs", "1"]
    command += ["-o", str(tmp_path), "--csv", str(table), "--by-orbit"]
    for options, answer in [([], "yes"), (["--no-formula"], "no")]:
        assert main([*command, *options]) == 0
        rows = list(csv.DictReader(table.open()))
        assert [(row["level"], row["uses_formula"], row["a1"], row["b1"]) for row in rows] == [
            ("248", "no", "", ""),
            ("249", answer, "2", "3"),
        ]
    assert set(run_census(2, "248,249", tmp_path, task="newforms", formula=False).status.values()) == {"present"}
    assert main([*command, "--no-formula", "--no-proof"]) == 2


def test_the_plot_tells_proved_from_conjectural(forget, tmp_path):
    (axes,) = run_census(2, "247-249", tmp_path, task="newforms", proof=False, jobs=1).plot().axes
    points = {dots.get_label(): dots.get_offsets().tolist() for dots in axes.collections}
    assert points == {"weight 2": [[247, 0], [248, 0]], "weight 2, conjectural": [[249, 1]]}


def test_a_formula_that_is_too_small_is_an_error(monkeypatch):
    for module in (ledger, dimensions):
        monkeypatch.setattr(module, "formula_dimension", lambda k, N, cusp: 7 if N == 47 else None)
    one = Ledger(4, 47, True)
    one.settle(Effort.PROVE)
    with pytest.raises(ArithmeticError, match="8 forms are proved"):
        one.bounds()


def test_constructions_are_saved_again_after_a_stale_failure(monkeypatch):
    fresh = cache(Ledger)
    monkeypatch.setattr(ledger, "_ledger", fresh)
    ledger.ledger_of(2, 277).settle(Effort.QUICK)
    (entry,) = record.record_of(ledger.ledger_of(2, 277))
    entry["characters"][0]["existence"] = {"proved": False, "text": "too hard"}
    for _ in range(2):
        fresh.cache_clear()
        (entry,) = record.record_of(record.restored([entry]))
        assert entry["bounds"] == [11, 11]
    entry["characters"][0] |= {"solutions": 12, "existence": {"proved": True, "text": "somehow"}}
    with pytest.raises(ValueError, match="claims more forms"):
        record.restored([entry], verify=True)
