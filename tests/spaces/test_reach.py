"""Work past a limit is refused with one error, and whoever goes on without it says so."""

import pytest

from sage_borcherds import ParamodularCuspForms, gritsenko_lift
from sage_borcherds.coefficients.restriction import Restriction, restriction_of
from sage_borcherds.paramodular.hecke_methods import HeckeMethods
from sage_borcherds.spaces import constructions
from sage_borcherds.spaces.closure import Closure
from sage_borcherds.spaces.constructions import Effort
from sage_borcherds.spaces.cusp_forms import CuspSpace
from sage_borcherds.spaces.existence import Verdict
from sage_borcherds.spaces.ledger import Ledger
from sage_borcherds.spaces.nonlifts import NonliftNewform, nonlift_newforms
from sage_borcherds.spaces.rank import KnownForms
from sage_borcherds.spaces.space import UnknownDimension
from sage_borcherds.support.reach import OutOfReach


def test_a_far_coefficient_is_out_of_reach():
    with pytest.raises(OutOfReach):
        ParamodularCuspForms(20, 1).hecke_matrix(997)


def test_a_closure_names_the_operator_that_it_skipped(monkeypatch):
    closure = Closure(restriction_of(20, 1), (1,))
    closure.add([gritsenko_lift("0^20 1^2") ** 2])
    monkeypatch.setattr(Restriction, "can_reach", lambda self, m: False)
    assert closure.dimension(primes=1) == closure.dimension(primes=1) == 1
    (note,) = closure.not_tried
    assert "T(2)" in note and "past the limit" in note


def test_known_forms_name_the_oldforms_that_they_skipped(monkeypatch):
    forms = KnownForms(restriction_of(10, 2), (1, 1))
    list(forms.sources())
    assert not forms.not_tried
    monkeypatch.setattr(Restriction, "can_reach", lambda self, m: False)
    list(forms.sources())
    assert any(note.startswith("oldforms of level 1") for note in forms.not_tried)


def test_the_error_with_both_bounds_says_what_was_not_tried(monkeypatch):
    for effort in Effort.QUICK, Effort.CONSTRUCT:
        monkeypatch.setitem(constructions.SEARCH_BUDGETS, effort, 0)
    monkeypatch.setattr(Ledger, "try_existence", lambda self, character: Verdict(False, "no proof"))
    space = CuspSpace(Ledger(2, 277, True), constructions.BOTH)
    with pytest.raises(UnknownDimension, match="between 10 and 11.*Not tried: a search for Borcherds products"):
        space.dimension()


def test_residues_give_the_eigenvalue_that_no_formula_reaches(monkeypatch):
    def refuse(*_):
        raise OutOfReach("past the limit")

    expected = ParamodularCuspForms(2, 277).newforms(lifts=False)[0].euler_factor(3)
    (f,) = nonlift_newforms(Ledger(2, 277, True), [1])
    monkeypatch.setattr(NonliftNewform, "_is_near", lambda *_: False)
    monkeypatch.setattr(HeckeMethods, "_known_eigenvalue", refuse)
    assert f.euler_factor(3, proof=False) == expected
    with pytest.raises(OutOfReach):
        f.hecke_eigenvalue(997, proof=False)
