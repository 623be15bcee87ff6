"""Jacobi restriction and what it stands on, each against a second method."""

from itertools import islice
from math import gcd, isqrt
from random import Random

import pytest
from sage.arith.misc import divisors, is_squarefree
from sage.rings.rational_field import QQ

from sage_borcherds import JacobiForms, ParamodularForms, fourier_jacobi_bound, gritsenko_lift
from sage_borcherds.coefficients.restriction import restriction_of
from sage_borcherds.indices.orbits import Orbits, sign_of_ways
from sage_borcherds.indices.reduction import discriminant, reduce_index
from sage_borcherds.indices.valuation import closed_bound, last_position
from sage_borcherds.jacobi import _columns
from sage_borcherds.jacobi.basis import basis_from_weak_forms, coefficient_matrix, determining_classes
from sage_borcherds.jacobi.batches import SymbolBatch, coefficients_of
from sage_borcherds.jacobi.columns import column_basis
from sage_borcherds.jacobi.symbols import SymbolLift, twists
from sage_borcherds.lattices.modular import PRIME, reduced
from sage_borcherds.lattices.residue_arrays import matrix_of_array
from sage_borcherds.spaces.dimensions import formula_dimension


@pytest.mark.parametrize(("k", "m"), [(4, 1), (2, 25), (3, 13), (4, 12), (5, 9), (10, 7), (13, 4), (20, 3)])
def test_column_bases_span_the_forms_cut_out_of_the_weak_ring(k, m):
    pairs = determining_classes(k + 48, m)
    values = column_basis(k, m).coefficients(pairs).transpose().change_ring(QQ)
    assert values.row_space() == coefficient_matrix(basis_from_weak_forms(k, m), pairs).row_space()


@pytest.mark.parametrize("seed", range(12))
def test_one_pass_agrees_with_single_lifts(seed):
    random = Random(seed)
    k, m = random.choice([2, 3, 4, 5, 9, 14]), random.choice([1, 2, 12, 30, 36, 61, 98])
    twist, root = next(twists(m, -1))
    x, e = random.randrange(m), random.randrange(k - 1)
    pairs = determining_classes(12 * (3 + 200 // m), m)
    entries = [0] * len(pairs)
    SymbolBatch(k, m, twist, root, [(x, e)]).fill(entries, pairs, 0, 1)
    single = coefficient_matrix([SymbolLift(k, m, twist, root, x, 1, e).expansion()], pairs)
    assert single.row_space() == single.new_matrix(entries=entries).row_space()


def random_index(random, N):
    n, m = random.randint(1, 40), random.randint(1, 40)
    return n, random.randint(0, isqrt(4 * n * m * N - 1)) * random.choice([1, -1]), m


@pytest.mark.parametrize("N", [1, 4, 30, 72, 277, 966])
def test_reduction(N):
    random, orbits, fricke = Random(N), Orbits(N), Orbits(N, fricke=True)
    for _ in range(200):
        index = random_index(random, N)
        images = [orbits.image(index, Q) for Q in orbits.divisors]
        assert {discriminant(image, N) for image in images} == {discriminant(index, N)}
        assert fricke.reduce(index)[0] == reduce_index(*index, N)[0]
        least = min(reduce_index(*image, N)[0][::-1] for image in images)[::-1]
        assert {orbits.reduce(image)[0] for image in images} == {least}


@pytest.mark.parametrize(("k", "N"), [(7, 6), (4, 12), (5, 30), (4, 9)])
def test_signs_of_the_reduction_hold_for_lifts(k, N):
    random, orbits, checked = Random(N), Orbits(N), 0
    for character in orbits.characters:
        phi = sum(JacobiForms(k, N).basis())
        f = gritsenko_lift(sum(sign * phi.atkin_lehner(Q) for sign, Q in zip(character, orbits.divisors, strict=True)))
        singular = [(n, r, m) for n in range(7) for m in range(7) for r in range(50) if r * r == 4 * n * m * N]
        for index in singular + [random_index(random, N) for _ in range(8)]:
            if discriminant(index, N) < 3000 and gcd(*index):
                target, ways = orbits.reduce(index)
                assert f[index] == sign_of_ways(ways, k, character) * f[target]
                checked += bool(f[index])
    assert checked


@pytest.mark.parametrize(("k", "N"), [(2, 249), (2, 277), (9, 16), (46, 4), (35, 1), (6, 12), (4, 62), (3, 100)])
def test_no_product_begins_past_the_bound(k, N, products):
    assert max(f.c() for f in products(k, N, False)) <= fourier_jacobi_bound(k, N) <= closed_bound(k, N)
    assert last_position(k, N) <= fourier_jacobi_bound(k, N)


def test_the_bound_is_reached_at_level_1():
    # chi_10^j begins at m = j.
    assert [fourier_jacobi_bound(10 * j, 1) for j in (1, 2, 3, 4, 5)] == [1, 2, 3, 4, 5]


def upper_bound(k, N, cusp=True):
    restriction = restriction_of(k, N, cusp)
    restriction.deepen_until_stable(2)
    return sum(restriction.dimensions().values())


@pytest.mark.parametrize(("k", "N"), [(3, 61), (4, 14), (5, 30), (7, 21), (8, 10), (10, 6), (12, 2)])
def test_the_upper_bound_meets_the_formula(k, N):
    assert upper_bound(k, N) == formula_dimension(k, N)
    assert upper_bound(k, N, cusp=False) == formula_dimension(k, N, cusp=False)


@pytest.mark.long
@pytest.mark.parametrize("N", [N for N in range(1, 31) if is_squarefree(N)])
def test_the_upper_bound_meets_the_formula_at_small_levels(N):
    assert [upper_bound(k, N) for k in range(3, 11)] == [formula_dimension(k, N) for k in range(3, 11)]


def test_bounds_of_the_paper():
    bounds = {
        (k, N): [ParamodularForms(k, N).cusp_dimension_bound(symmetric) for symmetric in (True, False)]
        for k, N in [(2, 249), (2, 277), (9, 16)]
    }
    assert bounds == {(2, 249): [6, 0], (2, 277): [11, 0], (9, 16): [15, 1]}


@pytest.mark.parametrize(
    ("k", "m"),
    [(2, m) for m in (25, 37, 74, 256, 900, 1848, 12 * 1109)]
    + [(4, 1), (4, 2), (3, 72), (3, 499), (4, 210), (4, 1024), (5, 49), (8, 12), (14, 4)],
)
def test_points_find_the_same_forms_as_the_runs(k, m, monkeypatch):
    random, nonzero = Random(k * m), False
    for twist, root in islice(twists(m, -1), 0, 27, 13):
        points = [0, *divisors(m), *(random.randrange(m) for _ in range(min(m, 30)))]
        batch = SymbolBatch(k, m, twist, root, [(x % m, random.randrange(k - 1)) for x in points])
        depths = [0, 1, 2, 5, 10**3 // m, m * 1000 // -twist if k == 2 and m < 1000 else 3]
        pairs = [(r * r // (4 * m) + random.choice(depths), r) for r in (random.randint(-m, m) for _ in range(40))]
        pairs = [(n, r) for n, r in pairs if -twist * (4 * n * m - r * r) < 10**9]
        # Square factors of the discriminant give many roots, and imprimitive forms.
        small = [(r * r // (4 * m) + 1, r) for r in (random.randint(-m, m) for _ in range(5))]
        pairs += [(d * d * n, d * r) for d in (2, 6, 16, 25, -twist) for n, r in small if -twist * d * d * m < 10**6]
        found = []
        for few in (0, 10**9):
            monkeypatch.setattr(_columns, "FEW_POINTS", few)
            found.append(coefficients_of([batch], pairs))
        assert found[0] == found[1]
        nonzero |= not found[0].is_zero()
    assert nonzero


@pytest.mark.parametrize(("k", "m"), [(2, 300), (3, 72), (4, 1), (4, 60), (9, 25), (14, 6), (16, 3), (12, 0)])
def test_residues_and_values_are_those_of_the_coefficients(k, m):
    pairs, basis = determining_classes(k + 48, m), column_basis(k, m)
    exact, random = basis.coefficients(pairs), Random(k * m)
    assert matrix_of_array(basis.residues(pairs), PRIME) == reduced(exact)
    for bits in (1, 63, 64, 500):
        scalars = exact.new_matrix(len(basis), 2, [random.randint(-(2**bits), 2**bits) for _ in range(2 * len(basis))])
        assert basis.values(pairs, scalars) == exact * scalars
