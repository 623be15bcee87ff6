r"""
Fourier indices under all Atkin-Lehner involutions

A form that is an eigenform of every involution has one coefficient for each orbit of indices, up to a sign. The
more indices an orbit joins, the fewer Fourier-Jacobi coefficients determine such a form (:ref:`sharper-bound`).

EXAMPLES::

    sage: from sage_borcherds.indices.orbits import Orbits
    sage: orbits = Orbits(6)
    sage: orbits.divisors, orbits.characters
    ((1, 2, 3, 6), [(1, 1, 1, 1), (1, 1, -1, -1), (1, -1, 1, -1), (1, -1, -1, 1)])
    sage: orbits.reduce((2, 12, 4))[0]
    (4, 12, 2)
"""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, product
from math import gcd, prod

from sage.arith.misc import divisors, factor

from ..support.moved import moved_names
from ._orbits import Reducer, lower_hull
from .reduction import Index, atkin_lehner_index, reduce_index

# The eigenvalues of the involutions, in the order of ``Orbits.divisors``.
Signs = tuple[int, ...]
# From this size of nmN on, the kernel refuses an index.
_HUGE = 1 << 50


class Orbits:
    r"""The action on indices of `\Gamma^0_\pm(N)` and the Atkin-Lehner involutions.

    With ``fricke``, only that of `N` acts. ``divisors`` lists the exact divisors `Q` whose involutions act.
    ``characters`` lists the ways to give them eigenvalues, if all act.

    EXAMPLES::

        sage: from sage_borcherds.indices.orbits import Orbits
        sage: Orbits(12).divisors, Orbits(12, fricke=True).divisors
        ((1, 3, 4, 12), (1, 12))
    """

    def __init__(self, level: int, fricke: bool = False) -> None:
        self.level = N = int(level)
        exact = [Q for Q in map(int, divisors(N)) if gcd(Q, N // Q) == 1]
        self.divisors = tuple(sorted({1, N}) if fricke else exact)
        self.prime_powers = [int(p**e) for p, e in factor(N)]
        self.characters: list[Signs] = [
            tuple(prod(s for s, q in zip(signs, self.prime_powers, strict=True) if Q % q == 0) for Q in exact)
            for signs in product((1, -1), repeat=len(self.prime_powers))
        ]
        self._reducer = Reducer(N, self.divisors)

    def reduce(self, index: Index) -> tuple[Index, int]:
        """Return the index with least `m`, and then least `r`, in the orbit of a semidefinite one, and the ways to it.

        EXAMPLES::

            sage: from sage_borcherds.indices.orbits import Orbits
            sage: Orbits(277).reduce((1, 233, 49))[0]
            (49, 233, 1)
        """
        n, _, m = index
        return self._reducer.reduce(*(index if (n + 1) * (m + 1) * self.level < _HUGE else self._smaller(index)))

    def _smaller(self, index: Index) -> Index:
        """An index with the same coefficient and small entries: the reduction, with the way to it undone."""
        (n, r, m), ways = reduce_index(*index, self.level)
        flipped, exchanged = min(ways)
        r = -r if flipped else r
        return (m, r, n) if exchanged else (n, r, m)

    def equations(self, m: int, low: int, high: int) -> list[tuple[int, Index, Index, int]]:
        r"""Return the indices with this `m`, `0 \le r \le mN` and a discriminant in ``range(low, high)`` that are tied.

        An index is tied if it is not reduced, or has a symmetry. Each comes as its discriminant, itself, its reduction
        and the ways to that, in order of discriminant.

        INPUT:

        - ``m`` -- the position of the Fourier-Jacobi coefficient, a positive integer
        - ``low``, ``high`` -- the least discriminant `4nmN - r^2` that is taken, and the least that is not

        OUTPUT: a list of quadruples, whose last entry is the ``ways`` for :func:`sign_of_ways`

        EXAMPLES::

            sage: from sage_borcherds.indices.orbits import Orbits
            sage: Orbits(1).equations(2, 1, 8)
            [(4, (1, 2, 2), (1, 0, 1), 3), (7, (1, 1, 2), (2, 1, 1), 3)]
        """
        return sorted(self._reducer.equations(m, low, high))

    def image(self, index: Index, divisor: int) -> Index:
        """Return an index at which a form has the coefficient that its image under `W_Q` has at a semidefinite one.

        EXAMPLES::

            sage: from sage_borcherds.indices.orbits import Orbits
            sage: Orbits(277).image((49, 233, 1), 277)
            (1, -233, 49)
        """
        (n, r, m), N, Q = index, self.level, int(divisor)
        if Q in (1, N):
            return index if Q == 1 else (m, -r, n)
        return self._smaller(atkin_lehner_index(index, Q, N))

    def forced_valuation(self, m: int, largest: int | None = None) -> Fraction:
        """Return a lower bound for the mean valuation of a Jacobi form of index `mN` that vanishes where it must.

        That is at each index that reduces to a smaller `m`, and has a discriminant of at most ``largest``.

        EXAMPLES::

            sage: from sage_borcherds.indices.orbits import Orbits
            sage: [float(Orbits(277).forced_valuation(m)) > 2/12 for m in (2, 3)]
            [False, True]
        """
        m, index = int(m), int(m * self.level)
        corners = lower_hull(self._reducer.first_free(m, 4 * m * index if largest is None else largest))
        # On [0, 1/2] the valuation is at least index x^2 plus the least n - r x over the corners.
        slopes = [Fraction(n2 - n1, r2 - r1) for (r1, n1), (r2, n2) in pairwise(corners)]
        ends = [Fraction(0), *(min(max(x, Fraction(0)), Fraction(1, 2)) for x in slopes), Fraction(1, 2)]
        pieces = zip(corners, pairwise(ends), strict=True)
        return Fraction(index, 12) + sum((2 * n - r * (x + y)) * (y - x) for (r, n), (x, y) in pieces)


@lru_cache(maxsize=1 << 12)
def symmetry_of(character: Signs, weight: int) -> int:
    """Return 1 if the forms of a character and weight are symmetric, and -1 if they are antisymmetric.

    EXAMPLES::

        sage: from sage_borcherds.indices.orbits import symmetry_of
        sage: symmetry_of((1, -1), 2), symmetry_of((1, -1), 3)
        (-1, 1)
    """
    return character[-1] * (-1) ** weight


def sign_of_ways(ways: int, weight: int, character: Signs) -> int:
    """Return the factor by which a reduction changes a coefficient; 0 if the ways disagree.

    INPUT:

    - ``ways`` -- a bit mask from :meth:`Orbits.reduce`. The bits `2j` and `2j + 1` stand for the `j`-th involution,
      without and with a reflection.
    - ``weight`` -- that of the form; only its parity counts
    - ``character`` -- the eigenvalues of the form, in the order of ``Orbits.divisors``

    OUTPUT: `1`, `-1`, or `0` if every such form vanishes at the index

    EXAMPLES::

        sage: from sage_borcherds.indices.orbits import sign_of_ways
        sage: sign_of_ways(0b10, 3, (1,)), sign_of_ways(0b11, 3, (1,)), sign_of_ways(0b11, 4, (1,))
        (-1, 0, 1)
    """
    reflection = -1 if weight % 2 else 1
    signs = {
        eigenvalue * factor
        for j, eigenvalue in enumerate(character)
        for bit, factor in ((2 * j, 1), (2 * j + 1, reflection))
        if ways >> bit & 1
    }
    return signs.pop() if len(signs) == 1 else 0


@lru_cache(maxsize=64)
def orbits_of(level: int, fricke: bool = False) -> Orbits:
    """Return the :class:`Orbits` of a level.

    EXAMPLES::

        sage: from sage_borcherds.indices.orbits import orbits_of
        sage: len(orbits_of(30).characters)
        8
    """
    return Orbits(level, fricke)


__getattr__ = moved_names(__name__)
