import pickle
from itertools import product
from random import Random

import pytest
from sage.arith.misc import divisors, moebius, number_of_divisors
from sage.libs.pari import pari
from sage.misc.latex import latex
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_borcherds import (
    JacobiCuspForms,
    JacobiForms,
    ThetaBlock,
    WeaklyHolomorphicJacobiForms,
    borcherds_products,
    theta_blocks,
)
from sage_borcherds.jacobi import basis, obstruction
from sage_borcherds.jacobi.table import classes


def is_member(form):
    """Whether a form lies in the span of the basis, well beyond the depth that determines it."""
    space = JacobiForms(form.weight(), form.index())
    scalars = space.coordinates(form)
    indices = classes(form.index(), 0, QQ(form.weight()) / 12 + 3)
    return scalars is not None and all(space(scalars)[index] == form[index] for index in indices)


@pytest.mark.parametrize(
    "space",
    [
        JacobiForms(12, 2),
        JacobiCuspForms(9, 6),
        JacobiForms(1, 3),
        JacobiForms(12, 0),
        WeaklyHolomorphicJacobiForms(0, 3),
    ],
    ids=str,
)
def test_suite(space):
    Suite(space).run(raise_on_failure=True)
    assert latex(space) and latex(space.an_element())


def newforms(k, m):
    """The number of newforms of weight 2k - 2 and level m whose functional equation has the sign -1."""
    space = pari.mfinit([m, 2 * k - 2], 0)
    signs = [sign for orbit in pari.mfatkineigenvalues(space, m) for sign in orbit]
    return sum(sign == (-1) ** k for sign in signs)


@pytest.mark.parametrize("k", [2, 3, 4, 7])
def test_dimensions_agree_with_elliptic_newforms(k):
    # Skoruppa and Zagier: a newform of level m/d occurs once for each way to write d = a^2 b.
    new = {m: newforms(k, m) for m in range(1, 76 if k == 2 else 26)}
    for m in new:
        ways = {d: number_of_divisors((d // d.squarefree_part()).isqrt()) for d in divisors(m)}
        assert JacobiCuspForms(k, m).dimension() == sum(new[m // d] * ways[d] for d in ways)


@pytest.mark.parametrize(("k", "m"), [(2, 25), (3, 9), (3, 13), (4, 4), (4, 9), (5, 12), (8, 8), (11, 6), (24, 3)])
def test_lifts_of_symbols_agree_with_weak_forms(k, m):
    indices = classes(m, 0, QQ(k) / 12 + 4)
    first, second = (
        basis.coefficient_matrix(f(k, m), indices) for f in (basis.holomorphic_basis, basis.basis_from_weak_forms)
    )
    assert first.nrows() == second.nrows() == JacobiForms(k, m).dimension() > 0
    assert first.echelon_form() == second.echelon_form()


@pytest.mark.parametrize("k", [2, 3, 4, 5, 9, 12])
def test_lifts_span_without_the_fallback(k, monkeypatch):
    monkeypatch.setattr(basis, "basis_from_weak_forms", None)
    for m in [*range(1, 37), 49, 64, 100]:
        assert len(basis.holomorphic_basis(k, m)) == JacobiForms(k, m).dimension()


def test_the_fallbacks_take_over(monkeypatch):
    monkeypatch.setattr(basis, "_new_lifts", lambda k, m: [])
    assert len(basis.holomorphic_basis.__wrapped__(6, 5)) == JacobiForms(6, 5).dimension() > 0
    monkeypatch.undo()
    keys = obstruction.singular_classes(9, 40)
    expected = obstruction.relations(9, keys).row_space(QQ)
    monkeypatch.setattr(obstruction, "_skew_lifts", lambda m: [])
    assert obstruction.relations(9, keys).row_space(QQ) == expected


@pytest.mark.parametrize("N", [1, 2, 6, 8, 16, 18, 25, 37, 49])
def test_relations_agree_with_cusp_forms_over_delta(N):
    keys = obstruction.singular_classes(N, 8 * N - 1)
    direct = obstruction.relations(N, keys).change_ring(QQ).echelon_form()
    assert direct == obstruction.relations_from_cusp_forms(N, keys).change_ring(QQ).echelon_form()


def test_integral_basis_is_saturated():
    for space in (JacobiCuspForms(2, 277), JacobiForms(12, 6), JacobiCuspForms(9, 16)):
        indices = classes(space.index(), 0, 4)
        values = basis.coefficient_matrix([form._expansion for form in space.basis()], indices)
        assert values.denominator() == 1 and set(values.change_ring(ZZ).elementary_divisors()) == {1}
    space = JacobiCuspForms(2, 277)
    assert all(space.coordinates(block).denominator() == 1 for block in theta_blocks(2, 277)[::9])


def test_eisenstein_series_has_cohens_coefficients():
    # Eichler and Zagier, section 2: e(n, r) = H(k - 1, 4n - r^2) / zeta(3 - 2k).
    (form,) = JacobiForms(4, 1).basis()
    for n, r in [(1, 1), (5, 0), (7, 1), (27, 0)]:
        D = ZZ(r * r - 4 * n)
        fundamental = ZZ(pari.coredisc(D))
        f = (D // fundamental).isqrt()
        value = -sum(fundamental.kronecker(a) * QQ(pari.bernpol(3)(QQ(a) / -fundamental)) for a in range(-fundamental))
        value *= fundamental**2 / 3
        value *= sum(
            moebius(d) * fundamental.kronecker(d) * d**2 * sum(e**5 for e in divisors(f // d)) for d in divisors(f)
        )
        assert form[n, r] == -252 * value


def test_operators_give_jacobi_forms():
    random = Random(1)
    for k, m in [(4, 12), (5, 8), (6, 9), (2, 74), (9, 6)]:
        space = JacobiForms(k, m)
        form = space([random.randint(1, 5) for _ in range(space.dimension())])
        images = [form.hecke_V(2), form.hecke_V(4), form.hecke_U(2), form * JacobiForms(4, 1).basis()[0]]
        images += [form.hecke_W(d) for d in divisors(m)]
        images += [form.atkin_lehner(Q) for Q in divisors(m) if Q.gcd(m // Q) == 1]
        assert all(map(is_member, images))
        assert form.hecke_V(2).hecke_V(3) == form.hecke_V(6)
        assert form.hecke_V(2).hecke_V(2) == form.hecke_V(4) + 2 ** (k - 1) * form.hecke_U(2)


def test_products_agree_with_series():
    a, b = JacobiForms(5, 5).basis()[0], ThetaBlock("0^-28 1^2").jacobi_form()
    assert (a * b).q_expansion(4) == a.q_expansion(6) * b.q_expansion(6)
    assert (a * b).parent() is WeaklyHolomorphicJacobiForms(-9, 6)
    assert (a * b) / (3 * b) == a / 3 and a**0 * a == a and ThetaBlock("0^-28 1^2") * a == a * b
    with pytest.raises(ValueError, match="multiple of a theta block"):
        a / JacobiForms(4, 1).basis()[0]
    with pytest.raises(ArithmeticError, match="not weakly holomorphic"):
        JacobiForms(4, 1).basis()[0] / ThetaBlock("0^-2 2")


def test_constants():
    delta = ThetaBlock("0^24").jacobi_form()
    assert delta / delta == 1 == JacobiForms(0, 0)(1) and (1 / delta)[1, 0] == (ZZ(1) / delta)[1, 0] == 324
    assert (JacobiForms(4, 0).gen() ** 3 / delta - 744).q_expansion(2).dict() == {(-1, 0): 1, (1, 0): 196884}


def test_division_agrees_with_the_baby_block():
    texts = ["0^-4 1^2", "0^-2 2", "0^20 1^2", "0^-6 1^2 2", "1^-1 3", "0^-8 1^4", "0^-4 2^2"]
    outcomes = set()
    for k, m in [(11, 2), (10, 3), (9, 4), (12, 4), (7, 6), (8, 6), (15, 5)]:
        for form, block in product(JacobiForms(k, m).basis(), map(ThetaBlock, texts)):
            divisible = not form.q_expansion(8).quo_rem(block.baby_block())[1]
            outcomes.add((divisible, (k - block.weight()) % 2))
            if divisible:
                assert (form / block).q_expansion(3) == form.q_expansion(6) / block.q_expansion(6)
            else:
                with pytest.raises(ArithmeticError, match="not weakly holomorphic"):
                    form / block
    assert len(outcomes) == 4


def test_form_from_singular_part():
    random = Random(2)
    for N in (3, 8, 25):
        space, power = WeaklyHolomorphicJacobiForms(0, N), random.randint(1, 2)
        forms = JacobiForms(12 * power, N).basis()
        form = sum(random.randint(-3, 3) * g for g in forms) / ThetaBlock({0: 24 * power}) / 7
        again = space.from_singular_part(form.singular_part())
        assert again.q_expansion(N // 4 + 8) == form.q_expansion(N // 4 + 8)
        assert space(form.q_expansion(N // 4 + 1).laurent_series()) == form == pickle.loads(pickle.dumps(again))


def test_conversions_refuse_what_is_no_member():
    form = JacobiForms(12, 5).basis()[-1]
    series = form.q_expansion(5)
    with pytest.raises(ValueError, match="truncation of no"):
        form.parent()(series + series.parent()({4: 1}))
    with pytest.raises(ValueError, match="too short"):
        form.parent()(form.q_expansion(1))
    with pytest.raises(ValueError, match="too short"):
        WeaklyHolomorphicJacobiForms(0, 6)(ThetaBlock("1^12").q_expansion(1))
    with pytest.raises(TypeError):
        form + JacobiForms(12, 4).basis()[0]
    with pytest.raises(ValueError, match="limit"):
        form[10**12, 0]


@pytest.mark.parametrize("scale", [1, 2**40, 2**62, 2**64, QQ((1, 3))])
def test_relations_are_exact_for_any_size_of_the_coefficients(scale):
    part = {key: scale * int(c) for key, c in borcherds_products(2, 249)[0].singular_part().items()}
    assert obstruction.satisfies_relations(249, part)
    for change in (1, 2**63, 2**64, QQ((1, 2))):
        assert not obstruction.satisfies_relations(249, part | {(0, 0): part[0, 0] + change})
