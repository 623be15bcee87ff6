r"""
Many lifts of Manin symbols at once

One pass over the quadratic forms of a discriminant gives a coefficient of the lifts (:ref:`symbols`) of any number of
symbols `(x : 1)`. So a basis is found among them at the cost of a few passes.

EXAMPLES::

    sage: from sage_borcherds.jacobi.batches import spanning_batches
    sage: [(batch.twist, len(batch)) for batch in spanning_batches(2, 37)]
    [(-3, 1)]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from itertools import groupby, islice
from math import comb, gcd, isqrt, lcm
from operator import attrgetter
from random import Random

import numpy
from sage.arith.misc import bernoulli, kronecker, prime_divisors
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..lattices.elimination import Array, centred, echelon
from ..lattices.modular import PRIME, Matrix
from ..support.inverses import inverse_modulo
from ..support.progress import checkpoint, progress_bar
from ._columns import ConeColumns
from .dimensions import dimension
from .symbols import SymbolLift, legendre_tables, twists
from .table import beyond, classes

# The exponents (n, r) of a coefficient, and the point x and the excess e of a Manin symbol.
Pair = tuple[int, int]
Symbol = tuple[int, int]
# The residue s of a coefficient, and its position in a matrix.
Place = tuple[int, int]

_MOST_TWISTS = 60
# Two constant terms of this size leave an entry of the kernel exact in a double.
_BITS_OF_CONSTANT_TERMS = 28


@lru_cache(maxsize=256)
def _bernoulli_sums(modulus: int, excess: int) -> tuple[int, list[list[int]]]:
    """A scale, and for each j <= e + 1 and u mod M that multiple of the constant terms' building block.

    With d = e + 1 and the character chi mod M, it is binomial(d, j) M^(j-1) sum_i chi(u + i) B_j(i/M) / d.
    """
    ring, d = QQ["x"], excess + 1
    character = ring([kronecker(i, modulus) for i in range(2 * modulus)])
    rows = []
    for j in range(1, d + 1):
        polynomial = ring([comb(j, i) * bernoulli(j - i) for i in range(j + 1)])
        polynomial *= QQ((comb(d, j) * modulus ** (j - 1), d))
        backward = ring([polynomial(QQ((i, modulus))) for i in reversed(range(modulus))])
        product = character * backward
        rows.append([product[modulus - 1 + u] for u in range(modulus)])
    scale = lcm(*(int(value.denominator()) for row in rows for value in row))
    return scale, [[int(scale * value) for value in row] for row in rows]


class SymbolBatch:
    """The lifts of some symbols `(x : 1)` for one discriminant, scaled to have integer coefficients.

    INPUT:

    - ``weight``, ``level``, ``twist``, ``root`` -- as for :class:`~sage_borcherds.jacobi.symbols.SymbolLift`
    - ``symbols`` -- pairs of `x` and the excess
    - ``stretch`` -- (default: 1) an integer `d`; the operator `U_d` is applied

    EXAMPLES::

        sage: from sage_borcherds.jacobi.batches import SymbolBatch
        sage: len(SymbolBatch(4, 1, -3, 1, [(0, 2)]))
        1
    """

    def __init__(
        self, weight: int, level: int, twist: int, root: int, symbols: Sequence[Symbol], stretch: int = 1
    ) -> None:
        self.weight, self.level, self.twist, self.root = int(weight), int(level), int(twist), int(root)
        self.symbols, self.stretch = [(int(x), int(e)) for x, e in symbols], int(stretch)
        scales = [_bernoulli_sums(-self.twist, e)[0] for _, e in self.symbols]
        self._kernel = ConeColumns(level, weight, twist, legendre_tables(-self.twist), self.symbols, scales)

    def __len__(self) -> int:
        return len(self.symbols)

    def part(self, positions: Sequence[int], stretch: int = 1) -> SymbolBatch:
        """Return the batch of some of the symbols, perhaps stretched further.

        EXAMPLES::

            sage: from sage_borcherds.jacobi.batches import SymbolBatch
            sage: SymbolBatch(4, 1, -3, 1, [(0, 0), (0, 2)]).part([1]).symbols
            [(0, 2)]
        """
        symbols = [self.symbols[j] for j in positions]
        return SymbolBatch(self.weight, self.level, self.twist, self.root, symbols, self.stretch * stretch)

    def lifts(self) -> list[SymbolLift]:
        """Return the same forms up to scalars, each as a lift that expands into whole tables.

        EXAMPLES::

            sage: from sage_borcherds.jacobi.batches import SymbolBatch
            sage: SymbolBatch(4, 1, -3, 1, [(0, 2)]).lifts()
            [SymbolLift(weight=4, level=1, twist=-3, root=1, x=0, y=1, excess=2, stretch=1)]
        """
        return [
            SymbolLift(self.weight, self.level, self.twist, self.root, x, 1, e, self.stretch) for x, e in self.symbols
        ]

    def fill(self, entries: list[int], pairs: Sequence[Pair], start: int, width: int) -> None:
        """Write the coefficients into a matrix of zeros of the given ``width``, from its column ``start`` on.

        INPUT:

        - ``entries`` -- the matrix as one list, row after row
        - ``pairs`` -- the exponents `(n, r)`, one pair for each row
        - ``start`` -- the column of the first lift; the others follow it
        - ``width`` -- the number of columns of the whole matrix

        OUTPUT: none; ``entries`` is changed in place

        EXAMPLES::

            sage: from sage_borcherds.jacobi.batches import SymbolBatch
            sage: entries = [0, 0, 0]
            sage: SymbolBatch(4, 1, -3, 1, [(0, 2)]).fill(entries, [(0, 0), (1, 1), (1, 0)], 0, 1)
            sage: [entry / QQ(entries[0]) for entry in entries]
            [1, 56, 126]
        """
        for size, places in self._places(pairs, start, width):
            self._kernel.fill(entries, size, places)
            for position, b, residue in self._with_constant_terms(size, places):
                self._add_constant_terms(entries, position, b, residue)

    def fill_doubles(self, values: Array, pairs: Sequence[Pair], start: int, prime: int) -> None:
        """Do as :meth:`fill` for an array of doubles, with integers below `2^{52}`.

        INPUT:

        - ``values``, ``pairs``, ``start`` -- the matrix, and the rest as there
        - ``prime`` -- one below `2^{23}`, modulo which the entries are right; or 0, and then an entry that may be too
          large raises :exc:`OverflowError`

        OUTPUT: none; ``values`` is changed in place

        EXAMPLES::

            sage: import numpy
            sage: from sage_borcherds.jacobi.batches import SymbolBatch
            sage: values = numpy.zeros((3, 1))
            sage: SymbolBatch(4, 1, -3, 1, [(0, 2)]).fill_doubles(values, [(0, 0), (1, 1), (1, 0)], 0, 0)
            sage: (values / values[0, 0]).tolist()
            [[1.0], [56.0], [126.0]]
        """
        entries = values.reshape(-1)
        for size, places in self._places(pairs, start, values.shape[1]):
            self._kernel.fill_doubles(entries, size, places, prime)
            for position, b, residue in self._with_constant_terms(size, places):
                terms = [0] * len(self)
                self._add_constant_terms(terms, 0, b, residue)
                if not any(terms):
                    continue
                if not prime and max(map(abs, terms)) >> _BITS_OF_CONSTANT_TERMS:
                    raise OverflowError("a constant term is too large")
                entries[position : position + len(self)] += [term % prime for term in terms] if prime else terms

    def _places(self, pairs: Sequence[Pair], start: int, width: int) -> Iterator[tuple[int, list[Place]]]:
        """Each discriminant, with the residue and the position in the matrix of each of its coefficients."""
        m, places = self.level, defaultdict(list)
        for row, (n, r) in enumerate(pairs):
            if r % self.stretch == 0 and (size := int(4 * n * m - (r // self.stretch) ** 2)) >= 0:
                places[size].append((int(r // self.stretch * self.root % (2 * m)), row * width + start))
        # The largest comes first, so that the kernel makes its tables once.
        for size in sorted(places, reverse=True):
            checkpoint()
            yield size, places[size]

    def _with_constant_terms(self, size: int, places: list[Place]) -> list[tuple[int, int, int]]:
        """The position, the middle entry and the residue for each family of forms with ac = 0."""
        root = isqrt(-size * self.twist)
        if root * root != -size * self.twist:
            return []
        return [(position, b, residue) for residue, position in places for b in {root, -root}]

    @cached_property
    def _progressions(self) -> dict[tuple[int, int], list[tuple[int, int, int]]]:
        """For each gcd(x, m) and excess, the place of each symbol, its x, and an inverse of x over the gcd."""
        groups = defaultdict(list)
        for j, (x, e) in enumerate(self.symbols):
            common = gcd(x, self.level)
            groups[common, e].append((j, x, inverse_modulo(x // common, self.level // common)))
        return groups

    def _add_constant_terms(self, entries: list[int], position: int, b: int, residue: int) -> None:
        """Add the forms [t, b, 0] and [0, b, t], summed over t by Bernoulli polynomials."""
        m, n = self.level, self.weight - 2
        if (b + residue) % 2:
            return
        plus, minus = (b + residue) // 2 % m, (b - residue) // 2 % m
        for (common, e), symbols in self._progressions.items():
            if b == 0 and e < n:
                continue
            step = m // common
            if minus % step == 0 and plus % common == 0:
                factor, start, sums = comb(n, e) * b ** (n - e), -plus // common, _sums(-self.twist, step, e)
                for j, _, inverse in symbols:
                    entries[position + j] -= factor * sums[start * inverse % step]
            if e == 0 and plus == 0:
                factor, sums = b**n, _sums(-self.twist, m, 0)
                for j, x, _ in symbols:
                    entries[position + j] += factor * sums[-x * minus % m]


class _ProgressionSums(dict[int, int]):
    """For each t, minus the regularised sum of chi(a) a^e over the positive a = t modulo a step, with its scale.

    The step divides the index. The twist is a square modulo four times that, so chi(step) = 1.
    """

    def __init__(self, modulus: int, step: int, excess: int) -> None:
        self._modulus, self._inverse = modulus, inverse_modulo(step, modulus)
        self._rows = [(row, step**j) for j, row in enumerate(_bernoulli_sums(modulus, excess)[1])]

    def __missing__(self, t: int) -> int:
        u, total = t * self._inverse % self._modulus, 0
        for row, power in self._rows:
            total = total * t + row[u] * power
        self[t] = total
        return total


_sums = lru_cache(maxsize=128)(_ProgressionSums)


def coefficients_of(batches: Sequence[SymbolBatch], pairs: Sequence[Pair]) -> Matrix:
    """Return the integer matrix with a row for each `(n, r)` and a column for each lift of some batches.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.batches import coefficients_of, spanning_batches
        sage: coefficients_of(spanning_batches(2, 249), [(1, 31), (2, 44)]).dimensions()
        (2, 5)
    """
    width = sum(map(len, batches))
    # Most entries stay zero, and Sage's own zero needs no conversion.
    entries, start = [ZZ.zero()] * (len(pairs) * width), 0
    for batch in progress_bar("Jacobi coefficients", "twists", batches):
        batch.fill(entries, pairs, start, width)
        start += len(batch)
    return matrix(ZZ, len(pairs), width, entries)


def doubles_of(batches: Sequence[SymbolBatch], pairs: Sequence[Pair], prime: int) -> Array:
    """Return :func:`coefficients_of` as an array, with the ``prime`` of :meth:`SymbolBatch.fill_doubles`.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.batches import doubles_of, spanning_batches
        sage: doubles_of(spanning_batches(2, 249), [(1, 31), (2, 44)], 0).shape
        (2, 5)
    """
    values, start = numpy.zeros((len(pairs), sum(map(len, batches)))), 0
    for batch in progress_bar("Jacobi coefficients", "twists", batches):
        batch.fill_doubles(values, pairs, start, prime)
        start += len(batch)
    return centred(values, prime) if prime else values


def _merged(batches: Sequence[SymbolBatch]) -> list[SymbolBatch]:
    """The same lifts in the same order. Neighbours with one discriminant share a batch, and so their passes."""
    merged = []
    for (k, m, twist, root, stretch), group in groupby(
        batches, attrgetter("weight", "level", "twist", "root", "stretch")
    ):
        merged.append(SymbolBatch(k, m, twist, root, [symbol for batch in group for symbol in batch.symbols], stretch))
    return merged


def _symbols(weight: int, index: int, shuffler: Random) -> Iterator[Symbol]:
    """The symbols up to sign, in an order that mixes the cusps and the excesses."""
    strata: dict[int, list[int]] = defaultdict(list)
    for x in range(index // 2 + 1):
        strata[gcd(x, index)].append(x)
    # Small strata are drawn from early: only they reach the Eisenstein series of their cusps.
    ranked = [
        (shuffler.random() * len(points) ** 0.5, x, e)
        for points in strata.values()
        for x in points
        for e in range(weight - 1)
    ]
    return ((x, e) for _, x, e in sorted(ranked))


class _BasisSearch:
    """Independent lifts so far, and the echelon form of some of their coefficients."""

    def __init__(self, weight: int, index: int, pairs: list[Pair]) -> None:
        self.weight, self.index, self.pairs = weight, index, pairs
        self.batches: list[SymbolBatch] = []
        self.missing = dimension(weight, index)
        self.echelon = echelon(numpy.zeros((0, len(pairs))), PRIME)

    def offer(self, batches: list[SymbolBatch]) -> int:
        """Keep the lifts that are independent of the earlier ones, and return how many those are."""
        known = len(self.echelon.rows)
        self.echelon = self.echelon.with_rows(doubles_of(batches, self.pairs, PRIME).T, 0, PRIME)
        chosen = self.echelon.rows[known:].tolist()
        if len(chosen) > self.missing:
            raise ArithmeticError(f"the lifts of weight {self.weight} and index {self.index} exceed the dimension")
        self.missing -= len(chosen)
        start = 0
        for batch in batches:
            if positions := [j - start for j in chosen if start <= j < start + len(batch)]:
                self.batches.append(batch.part(positions))
            start += len(batch)
        return len(chosen)

    def run(self, most_twists: int) -> bool:
        """Try the images of smaller indices and then one discriminant after another; return whether they span."""
        k, m = self.weight, self.index
        for p in map(int, prime_divisors(m)):
            if m % (p * p) == 0 and self.missing and (smaller := spanning_batches(k, m // (p * p))):
                self.offer([batch.part(range(len(batch)), p) for batch in smaller])
        shuffler = Random(0)
        roots: dict[int, int] = {}
        for twist, root in twists(m, -1):
            if not self.missing or len(roots) == most_twists:
                break
            # The other roots give images under Atkin-Lehner involutions, which span the same forms.
            if roots.setdefault(twist, root) != root:
                continue
            symbols = _symbols(k, m, shuffler)
            while self.missing:
                size = self.missing + self.missing // 4 + 8 * len(roots)
                batch = SymbolBatch(k, m, twist, root, list(islice(symbols, size)))
                if len(batch) == 0 or self.offer([batch]) < len(batch) // 2:
                    break
        return not self.missing


@lru_cache(maxsize=256)
def spanning_batches(weight: int, index: int) -> list[SymbolBatch] | None:
    """Return lifts that are a basis of `J_{k,m}`, proved by their rank modulo a prime, or ``None`` if none are found.

    EXAMPLES::

        sage: from sage_borcherds.jacobi.batches import spanning_batches
        sage: sum(map(len, spanning_batches(2, 997)))
        38
    """
    size, pairs = dimension(weight, index), classes(index, QQ(0), beyond(QQ((weight, 12)), index))
    if size == 0:
        return []
    # The coefficients of least discriminant are the cheapest, and mostly tell the forms apart.
    for count, most_twists in ((3 * size // 2 + 30, _MOST_TWISTS // 4), (len(pairs), _MOST_TWISTS)):
        search = _BasisSearch(weight, index, pairs[:count])
        if search.run(most_twists):
            return _merged(search.batches)
    return None
