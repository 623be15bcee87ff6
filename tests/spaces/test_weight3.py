"""The orbits of weight 3, against the functional equation and Calabi-Yau threefolds."""

from math import comb, pi, prod, sqrt

import numpy
import pytest
from sage.arith.misc import factor, primes
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from scipy.special import k1

from sage_borcherds import ParamodularCuspForms
from sage_borcherds.coefficients.components import Component
from sage_borcherds.coefficients.hecke import BadHeckeImage, BadT1Image
from sage_borcherds.coefficients.systems import ImageReading
from sage_borcherds.lattices.lifting import guessed_matrix
from sage_borcherds.lattices.modular import PRIME, inverse
from sage_borcherds.spaces.pieces import images_under_powers

long = pytest.mark.long
# The coefficients of an L-function are known from T(p) up to the first, and from Euler factors up to the second.
LAST_PRIME, LAST_FACTOR = 13, 5
# Later terms are below the precision of floating point numbers.
TERMS = 8000
# The further levels up to 520 in which every prime is squared.
SQUARED = [N for N in range(109, 521) if all(e > 1 for _, e in factor(N))]


def newforms_at(N):
    return ParamodularCuspForms(3, N).newforms(lifts=False, proof=False)


def guessed_eigenvalue(orbit, operator):
    """The eigenvalue at a prime whose square divides the level, guessed as a polynomial in the generator."""
    piece, systems, character = orbit.piece, orbit.piece.whole.systems, orbit.character

    def values(index, prime):
        return piece.rows(prime) * systems.values(character, systems.reading([index]), prime).transpose()

    index = next(T for T in systems.restriction.window() if T[1] % operator.p and values(T, PRIME))
    reading = ImageReading(systems, operator, [index])

    def scalars(prime):
        powers = values(index, prime).transpose()
        if orbit.degree > 1:
            powers = images_under_powers(powers, piece.operator(orbit._generator[0], prime).transpose(), orbit.degree)
        return (piece.rows(prime) * reading.values(character, prime)).transpose() * inverse(powers)

    return QQ["x"](guessed_matrix(scalars).list())(orbit._field_and_root[1])


def local_series(form, p):
    """The coefficients at the powers of a prime, as far as they are known."""
    orbit, N, ring = form.orbit, int(form.level()), form.hecke_field()["x"]
    blank = Component(3, N, 1)
    if N % (p * p):
        first = orbit.good_eigenvalue(p) + (0 if N % p else form.atkin_lehner_eigenvalue(p))
    else:
        first = guessed_eigenvalue(orbit, BadHeckeImage(blank, p))
    if p > LAST_FACTOR:
        return [ring.base_ring()(1), first]
    if N % p:
        second = orbit.eigenvalue(orbit.hecke(p, second=True))
        spin = [1, -first, p * second + p**3 + p, -(p**3) * first, p**6]
    elif N % (p * p):
        spin = form.euler_factor(p, proof=False).list()
    else:
        spin = [1, -first, p * guessed_eigenvalue(orbit, BadT1Image(blank, p)) + p**3]
    return ring(spin).inverse_series_trunc(TERMS.bit_length()).padded_list(TERMS.bit_length())


def relation(N, sign, factors, known):
    """Weights for which the functional equation makes the sum of the a(n) zero, and a bound for its unknown terms.

    Each t gives such weights, from theta(1/t) = sign t^4 theta(t). They are combined so that the first is 1 and the
    unknown terms are small. These are bounded by the Ramanujan bound.
    """
    n = numpy.arange(1, TERMS + 1)
    sizes = numpy.array([prod(comb(e + 3, 3) for _, e in F) for F in factors]) * n**1.5

    def phi(t):
        root = 2 * pi * numpy.sqrt(n * t / sqrt(N))
        return k1(2 * root) / root

    rows = numpy.array([phi(1 / t) / t**2 - sign * t**2 * phi(t) for t in numpy.linspace(1.1, 3, 12)])
    rest = (rows * sizes)[:, ~known]
    weights = numpy.linalg.lstsq(rest.T, numpy.linalg.lstsq(rest, rows[:, 0], rcond=1e-11)[0], rcond=1e-11)[0] @ rows
    weights /= weights[0]
    return weights[known], abs(weights * sizes)[~known].sum()


@pytest.mark.parametrize("N", [108, *(pytest.param(N, marks=long) for N in [*SQUARED, 312])])
def test_functional_equation_where_there_is_no_other_table(N):
    factors, forms = [[(int(p), int(e)) for p, e in factor(n)] for n in range(1, TERMS + 1)], newforms_at(N)
    known = numpy.array([all(p <= LAST_FACTOR or (p <= LAST_PRIME and e == 1) for p, e in F) for F in factors])
    relations = {sign: relation(N, sign, factors, known) for sign in (1, -1)}
    factors = [F for F, is_known in zip(factors, known, strict=True) if is_known]

    def ratio(series, sign):
        weights, tail = relations[sign]
        return abs(weights @ [prod(series[p][e] for p, e in F) for F in factors]) / tail

    assert forms
    for form in forms:
        exact, sign = {int(p): local_series(form, int(p)) for p in primes(LAST_PRIME + 1)}, -form.fricke_eigenvalue()
        for embedding in form.hecke_field().embeddings(RealField(200)):
            series = {p: [float(embedding(a)) for a in terms] for p, terms in exact.items()}
            assert ratio(series, sign) < 1 < ratio(series, -sign)
            for p in (2, 3, 5):
                assert ratio(series | {p: [1, series[p][1] + 1, *series[p][2:]]}, sign) > 1


def trace_modulo(p, t):
    """The period of the Calabi-Yau operator AESZ 16, cut before the power p."""

    def term(n):
        return comb(2 * n, n) * sum(comb(n, j) ** 2 * comb(2 * j, j) * comb(2 * (n - j), n - j) for j in range(n + 1))

    return sum(term(n) * QQ(t) ** n for n in range(p)) % p


@pytest.mark.parametrize(
    ("N", "t", "eigenvalues"),
    [
        (160, "-1/64", {7: 4, 11: 24, 13: -4}),
        pytest.param(224, "1/8", {5: 4, 11: 4, 13: 20, 17: -44}, marks=long),
        pytest.param(315, "1", {11: 24, 13: -4, 17: 4, 19: 24}, marks=long),
        pytest.param(585, "1/25", {7: -8, 11: -40, 17: -44}, marks=long),
        pytest.param(640, "-1/16", {7: 8, 11: -28, 13: -92, 17: 4}, marks=long),
        pytest.param(1105, "-1", {7: 4, 11: 20, 19: -80}, marks=long),
    ],
)
def test_one_rational_form_has_the_traces_of_a_calabi_yau_threefold(N, t, eigenvalues):
    rational = [form.orbit for form in newforms_at(N) if form.orbit.degree == 1]
    (orbit,) = (f for f in rational if all(f.good_eigenvalue(p) % p == trace_modulo(p, t) for p in eigenvalues))
    assert {p: orbit.good_eigenvalue(p) for p in eigenvalues} == eigenvalues
