r"""
The lifts and the oldforms among the solutions, modulo primes

A rank modulo a prime is only a lower bound. Here it is checked to be as large as it can be, so that the subspace
modulo the prime is the reduction of the rational one. See :ref:`old-or-new`.

EXAMPLES::

    sage: from sage_borcherds.coefficients.restriction import restriction_of
    sage: from sage_borcherds.coefficients.systems import systems_of
    sage: from sage_borcherds.spaces.oldforms import lift_rows
    sage: [rows.dimensions() for rows in lift_rows(systems_of(restriction_of(2, 277))).values()]
    [(10, 11)]
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from weakref import WeakKeyDictionary

from sage.arith.misc import prime_divisors
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.structure.element import Matrix

from ..coefficients.components import Component
from ..coefficients.levels import EtaImage, ThetaImage
from ..coefficients.restriction import Restriction
from ..coefficients.substitutions import Substitution
from ..coefficients.systems import ImageReading, Systems, systems_of
from ..indices.orbits import Signs, orbits_of, symmetry_of
from ..jacobi.dimensions import dimension
from ..lattices.modular import independent, reduced, stacked
from .lift_products import projected_lifts

_lifts: WeakKeyDictionary[Systems, dict[Signs, Matrix]] = WeakKeyDictionary()


def _signs_away_from(p: int, level: int, character: Signs) -> list[int]:
    return [sign for Q, sign in zip(orbits_of(level).divisors, character, strict=True) if Q % p]


def raisings(weight: int, level: int, character: Signs) -> Iterator[tuple[int, Signs, Substitution]]:
    """Iterate over the levels, characters and operators whose images span the oldforms of a character.

    Raising at a prime keeps the other signs, and the symmetry gives the sign at that prime.

    INPUT:

    - ``weight``, ``level`` -- positive integers
    - ``character`` -- the Atkin-Lehner signs at this level

    OUTPUT: triples, in which only the formula of the operator is of use

    EXAMPLES::

        sage: from sage_borcherds.spaces.oldforms import raisings
        sage: [(level, signs, type(image).__name__) for level, signs, image in raisings(10, 4, (1, 1))]
        [(2, (1, 1), 'ThetaImage'), (2, (1, -1), 'ThetaImage'), (1, (1,), 'EtaImage')]
    """
    k, N = weight, level
    symmetry = symmetry_of(character, k)
    for p, lower in ((p, N // p**e) for p in map(int, prime_divisors(N)) for e in (1, 2) if N % p**e == 0):
        for signs in orbits_of(lower).characters:
            if _signs_away_from(p, lower, signs) == _signs_away_from(p, N, character):
                blank = Component(k, lower, symmetry_of(signs, k))
                image = ThetaImage(blank, p, blank.symmetry * symmetry) if lower * p == N else EtaImage(blank, p)
                if image.symmetry == symmetry:
                    yield lower, signs, image


def lift_rows(systems: Systems) -> dict[Signs, Matrix]:
    """Return for each character with cuspidal solutions a basis of its lifts, by their determining coefficients.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.coefficients.systems import systems_of
        sage: from sage_borcherds.spaces.oldforms import lift_rows
        sage: [rows.nrows() for rows in lift_rows(systems_of(restriction_of(9, 16))).values()]
        [0, 7]
    """
    if systems not in _lifts:
        k, N, found = systems.weight, systems.level, {}
        total = dimension(k, N, cusp=True)
        for character, size in systems.dimensions.items():
            found[character] = matrix(ZZ, 0, size)
            if total and character in systems.restriction.characters(1):
                found[character] = independent(projected_lifts(k, N, character, systems.indices(character)))
        if sum(rows.nrows() for rows in found.values()) != total:
            raise ArithmeticError("the lifts are dependent modulo the prime")
        _lifts[systems] = found
    return _lifts[systems]


class OldAndLifted:
    """The span of the lifts and the oldforms in each character of some cuspidal solutions.

    INPUT:

    - ``systems`` -- the :class:`.Systems` of the level `N`
    - ``lower`` -- the restriction of each level `N/p` and `N/p^2`

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.coefficients.systems import systems_of
        sage: from sage_borcherds.spaces.oldforms import OldAndLifted
        sage: known = OldAndLifted(systems_of(restriction_of(20, 2)), {1: restriction_of(20, 1)})
        sage: known.rows((1, -1), 1009).nrows()
        1
    """

    def __init__(self, systems: Systems, lower: Mapping[int, Restriction]) -> None:
        self._systems, k = systems, systems.weight
        # Raised lifts are lifts.
        self._lower = {
            level: systems_of(restriction)
            for level, restriction in lower.items()
            if sum(restriction.dimensions().values()) > dimension(k, level, cusp=True)
        }
        self._rows: dict[tuple[Signs, int], Matrix] = {}

    def rows(self, character: Signs, prime: int) -> Matrix:
        """Return a basis modulo a prime, or raise :exc:`ZeroDivisionError` if a rank is too small there.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: from sage_borcherds.spaces.oldforms import OldAndLifted
            sage: OldAndLifted(systems_of(restriction_of(20, 1)), {}).rows((1,), 1009).dimensions()
            (2, 3)
        """
        if (character, prime) not in self._rows:
            lifts = reduced(lift_rows(self._systems)[character], prime)
            parts = [(lifts[:0], 0), *self._images(character, prime)]
            if any(independent(lifts.stack(rows)).nrows() < lifts.nrows() + count for rows, count in parts):
                raise ZeroDivisionError("the lifts and the raised nonlifts are dependent")
            self._rows[character, prime] = independent(stacked([lifts, *(rows for rows, _ in parts)]))
        return self._rows[character, prime]

    def _images(self, character: Signs, prime: int) -> Iterator[tuple[Matrix, int]]:
        """The images of each lower character, and how many of its solutions are no lifts."""
        systems = self._systems
        for level, signs, operator in raisings(systems.weight, systems.level, character):
            lower = self._lower.get(level)
            if lower is not None and signs in lower.dimensions:
                if count := lower.dimensions[signs] - lift_rows(lower)[signs].nrows():
                    yield ImageReading(lower, operator, systems.indices(character)).values(signs, prime), count
