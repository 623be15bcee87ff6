"""The proof of existence through twice the weight accepts true forms, and refuses false candidates."""

from itertools import islice

import pytest
from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from sage_borcherds import JacobiCuspForms, ParamodularCuspForms, gritsenko_lift
from sage_borcherds.coefficients.components import Component
from sage_borcherds.coefficients.levels import Trace
from sage_borcherds.coefficients.restriction import equations_of, restriction_of
from sage_borcherds.jacobi.basis import determining_classes
from sage_borcherds.jacobi.dimensions import dimension
from sage_borcherds.lattices.modular import reduced, stacked
from sage_borcherds.spaces import existence, rank
from sage_borcherds.spaces.closure import Closure
from sage_borcherds.spaces.exact import ExactSolutions
from sage_borcherds.spaces.existence import prove_existence
from sage_borcherds.spaces.ledger import Ledger
from sage_borcherds.spaces.lift_products import images_of_products
from sage_borcherds.spaces.rank import KnownForms


def candidate(k, N):
    """The solutions beyond the lifts, of a level at which one character has some."""
    ledger = Ledger(k, N, True)
    (character,) = (signs for signs in ledger.restriction.characters(1) if ledger.nonlift_count(signs))
    return ledger.exact_solutions(character), ledger.lift_characters()


@pytest.mark.parametrize(("k", "N"), [(2, 249), (2, 277), (3, 76)])
def test_forms_that_products_give_are_accepted(k, N):
    # At 76 no formula helps, and the forms of weight 6 come from products of lifts.
    verdict = prove_existence(*candidate(k, N))
    assert verdict.proved, verdict.text


@pytest.mark.parametrize("m", [1, 2, 3, 6])
def test_one_changed_coordinate_is_refused(m):
    solutions, lifts = candidate(2, 277)
    assert prove_existence(solutions, lifts).proved
    changed = ExactSolutions(2, 277, True, solutions.character, 1)
    changed.coordinates = list(solutions.coordinates)
    block, denominator = changed.coordinates[m]
    changed.coordinates[m] = block + matrix(block.nrows(), 1, {(0, 0): denominator}), denominator
    verdict = prove_existence(changed, lifts)
    assert not verdict.proved and "fails an equation" in verdict.text


def test_one_changed_coefficient_is_refused():
    S = ParamodularCuspForms(2, 277)
    (f,) = S.newforms(lifts=False)
    coefficients = f.coefficients(200)
    assert S.from_coefficients(coefficients) == f
    coefficients[max(coefficients)] += 1
    with pytest.raises(ValueError, match="no form of the space"):
        S.from_coefficients(coefficients)


def test_a_solution_of_too_few_equations_is_refused():
    # At level 211 there is no nonlift, but ten equations leave series that begin at m = 2.
    k, N, character = 2, 211, (1, 1)
    assert sum(restriction_of(k, N).dimensions().values()) == dimension(k, N)
    equations = list(islice(equations_of(N, 2, True), 10))
    indices = [(n, r, 1) for n, r in determining_classes(k, N)]
    for n, r in determining_classes(k, 2 * N):
        series = ExactSolutions(k, N, True, character, 1)
        values = matrix(QQ, len(indices) + 1, 1, {(len(indices), 0): 1}, sparse=False)
        try:
            if series.solve(2, equations, [*indices, (n, r, 2)], values):
                break
        except existence.NoSolution:
            continue
        indices.append((n, r, 2))
    assert len(series.coordinates) == 3
    verdict = prove_existence(series, [character])
    assert not verdict.proved and "fails an equation" in verdict.text


def test_no_proof_unless_twice_the_weight_is_whole(monkeypatch):
    monkeypatch.setattr(existence, "meets_formula", lambda _: False)
    monkeypatch.setattr(existence, "known_forms", KnownForms)
    verdict = prove_existence(*candidate(2, 249))
    assert not verdict.proved and verdict.text.startswith("in weight 4")


@pytest.mark.parametrize(("k", "N"), [(4, 100), (5, 36), (9, 16), (10, 12)])
def test_constructed_rows_solve_the_equations_of_their_character(k, N):
    # On the whole window a row of another character, or a wrong coefficient, would be no solution.
    restriction = restriction_of(k, N)
    restriction.deepen_until_stable(2)
    for character, size in restriction.dimensions().items():
        forms = KnownForms(restriction, character)
        forms.indices = restriction.window()
        solutions = restriction.values(character, forms.indices).transpose()
        forms.rows = solutions[:0]
        assert stacked([solutions, *islice(forms.sources(), 6)]).rank() == size


def test_rows_are_those_of_the_forms():
    chi = gritsenko_lift(JacobiCuspForms(10, 2).gen(0))
    # At the last index, some parts of the sum have a common factor.
    indices = [*restriction_of(20, 1).window(), (4, 2, 4)]
    (row,) = images_of_products(Trace(Component(20, 2, 1), 2, 1), 10, 1, (1,), indices)
    exact = reduced(matrix(QQ, [[(chi * chi).trace(1)[index] for index in indices]]))
    assert row and exact and exact.stack(row).rank() == 1


def test_symmetric_forms_do_not_count_for_an_antisymmetric_character(monkeypatch):
    restriction = restriction_of(12, 16)
    (character,) = restriction.characters(-1)
    with pytest.raises(ValueError, match="symmetry"):
        Closure(restriction, character).add(Ledger(12, 16, True).lifts)
    # Only Borcherds products and oldforms can be antisymmetric.
    monkeypatch.setattr(rank, "rare_products", lambda *_: iter(()))
    monkeypatch.setattr(rank, "raisings", lambda *_: [])
    assert restriction.dimensions()[character] and list(KnownForms(restriction, character).sources()) == []


@pytest.mark.long
@pytest.mark.parametrize("N", [304, 388])
def test_oldforms_complete_the_products(N):
    # Each needs an oldform from the antisymmetric forms of half its level.
    forms = rank.known_forms(restriction_of(4, N), (1, 1, 1, 1))
    assert forms.missing() == 0 and forms.uses_formula


@pytest.mark.long
@pytest.mark.parametrize("N", [574, 604, 633, 691, 932, 1109])
def test_forms_that_no_product_gives(N):
    (f,) = ParamodularCuspForms(2, N).newforms(lifts=False)
    assert f.is_proved() and f.provenance.kind == "existence"
