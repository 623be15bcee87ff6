r"""
The solutions of Jacobi restriction modulo any prime

The working prime picks independent equations, position by position. Every other prime solves just these, from the same
integer coefficients of Jacobi forms. No exact coordinate is found. See :ref:`other-primes`.

EXAMPLES::

    sage: from sage_borcherds.coefficients.restriction import restriction_of
    sage: from sage_borcherds.coefficients.systems import systems_of
    sage: systems = systems_of(restriction_of(35, 1))
    sage: systems.indices((1,))
    [(3, 1, 2)]
    sage: systems.values((1,), systems.reading([(4, 1, 2), (4, 1, 3)]), 1000003).list()
    [999934, 870582]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from math import inf
from typing import NamedTuple

from sage.matrix.constructor import matrix
from sage.misc.cachefunc import weak_cached_function
from sage.rings.finite_rings.integer_mod_ring import Zmod
from sage.structure.element import Matrix

from ..indices.orbits import Signs, sign_of_ways
from ..indices.reduction import Index
from ..jacobi.basis import determining_classes
from ..jacobi.columns import column_basis
from ..jacobi.dimensions import dimension
from ..lattices.modular import (
    FIELD,
    PRIME,
    inverse,
    kernel_columns,
    pivot_columns,
    reduced,
    side_by_side,
    solve_columns,
    stacked,
)
from ..support.progress import checkpoint, progress_bar
from ..support.reach import OutOfReach
from .restriction import Equation, Restriction, by_position, equations_of, signed_rows
from .substitutions import Substitution

# The most that Systems.work_to may be for one request.
MAX_WORK = 200_000_000
# The ways from an index to itself.
_SAME = 1
# Past the last position of the upper bound, so many further equations are checked at each position.
_SPARE = 24
# The integer coefficients of one space are kept up to so many machine words. Later ones are found for each prime.
_MOST_WORDS = 40_000_000


class NoSolution(ArithmeticError):
    """A candidate that fails an equation of Jacobi restriction, and so is no paramodular form.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.systems import NoSolution
        sage: issubclass(NoSolution, ArithmeticError)
        True
    """


class Coordinates(NamedTuple):
    """Solutions modulo a prime. For each position, the columns of one of the ``blocks`` write them in Jacobi forms.

    ``columns`` tells which belong to each character. Each new shape of matrix costs Sage more than a small product, so
    the characters share their matrices once no further equation tells them apart.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.systems import Coordinates
        sage: Coordinates([matrix(Zmod(101), 1, 3)], {(1,): range(3)}).columns
        {(1,): range(0, 3)}
    """

    blocks: list[Matrix]
    columns: dict[Signs, range]


def _of_one(character: Signs, blocks: list[Matrix]) -> Coordinates:
    return Coordinates(blocks, {character: range(blocks[0].ncols())})


def _columns(values: Matrix, columns: range) -> Matrix:
    return (
        values if len(columns) == values.ncols() else values.submatrix(0, columns.start, values.nrows(), len(columns))
    )


class Reading:
    """Some coefficients as linear forms in the coordinates, with integer entries that serve every prime.

    INPUT:

    - ``weight``, ``level`` -- those of the forms
    - ``places`` -- pairs of an index and the ways to it, which give its sign; with no ways, the value is zero

    EXAMPLES::

        sage: from sage_borcherds.coefficients.systems import Reading
        sage: Reading(10, 1, [((1, 1, 1), 1), ((2, 1, 2), 1)]).last
        2
    """

    def __init__(self, weight: int, level: int, places: Sequence[tuple[Index, int]]) -> None:
        self._weight, self._level = weight, level
        self._groups = by_position([index for index, ways in places if ways])
        self.last = max(self._groups, default=0)
        self._integers: dict[int, Matrix] | None = None
        self._residues: tuple[int, dict[int, Matrix]] = 0, {}
        self._keeps = True
        rows = {index: j for j, index in enumerate(index for group in self._groups.values() for index in group)}
        self._places, self._rows = list(places), [rows.get(index, 0) for index, _ in places]

    @staticmethod
    def unreduced(weight: int, level: int, indices: Sequence[Index]) -> Reading:
        """Return the reading of some coefficients as they stand in the Jacobi forms, with no equation applied.

        INPUT:

        - ``weight``, ``level`` -- those of the forms
        - ``indices`` -- the indices

        OUTPUT: a reading

        EXAMPLES::

            sage: from sage_borcherds.coefficients.systems import Reading
            sage: Reading.unreduced(10, 1, [(1, 1, 5)]).last
            5
        """
        return Reading(weight, level, [(index, _SAME) for index in indices])

    def integers(self) -> dict[int, Matrix]:
        """Return for each position the coefficients of its basis, with a row for each distinct index.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.systems import Reading
            sage: Reading(10, 1, [((1, 1, 1), 1), ((1, 1, 1), 2)]).integers()[1].dimensions()
            (1, 2)
        """
        blocks = self._integers or {
            m: column_basis(self._weight, m * self._level).coefficients([index[:2] for index in group])
            for m, group in self._groups.items()
        }
        self._integers = blocks if self._keeps else None
        return blocks

    def part(self, positions: Sequence[int]) -> Reading:
        """Return the reading of some of the places, which computes no coefficient again.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.systems import Reading
            sage: Reading(10, 1, [((1, 1, 1), 1), ((2, 1, 2), 1)]).part([0]).last
            1
        """
        part, blocks = Reading(self._weight, self._level, [self._places[j] for j in positions]), self.integers()
        rows = {index: j for group in self._groups.values() for j, index in enumerate(group)}
        part._integers = {
            m: blocks[m].matrix_from_rows([rows[index] for index in group]) for m, group in part._groups.items()
        }
        return part

    def modulo(self, prime: int) -> dict[int, Matrix]:
        """Return the :meth:`integers` modulo a prime. They are kept until :meth:`release` or the next prime.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.systems import Reading
            sage: Reading(10, 1, [((1, 1, 1), 1)]).modulo(101)[1].base_ring()
            Ring of integers modulo 101
        """
        if self._residues[0] != prime:
            self._residues = prime, {m: reduced(block, prime) for m, block in self.integers().items()}
        return self._residues[1]

    def release(self, integers: bool = False) -> None:
        """Free the memory of the residues. With ``integers``, these are not kept from now on either.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.systems import Reading
            sage: Reading(10, 1, [((1, 1, 1), 1)]).release()
        """
        self._residues = 0, {}
        if integers:
            self._integers, self._keeps = None, False

    def values(self, coordinates: Coordinates) -> list[Matrix]:
        """Return for each character the coefficients of some solutions modulo a prime, with a row for each place.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.systems import Coordinates, Reading
            sage: coordinates = Coordinates([matrix(Zmod(101), 1, 3), matrix(Zmod(101), 2, 3)], {(1,): range(3)})
            sage: Reading(10, 1, [((1, 1, 1), 1)]).values(coordinates)
            [[0 0 0]]
        """
        field, found = coordinates.blocks[0].base_ring(), []
        if not self._groups:
            return [matrix(field, len(self._places), len(columns)) for columns in coordinates.columns.values()]
        values = stacked([block * coordinates.blocks[m] for m, block in self.modulo(int(field.order())).items()])
        for character, columns in coordinates.columns.items():
            signs = [sign_of_ways(ways, self._weight, character) for _, ways in self._places]
            found.append(signed_rows(_columns(values, columns), self._rows, signs))
        return found


class _Equations(NamedTuple):
    """The two sides of some equations."""

    own: Reading
    targets: Reading

    def part(self, positions: Sequence[int]) -> _Equations:
        return _Equations(self.own.part(positions), self.targets.part(positions))

    def defects(self, coordinates: Coordinates) -> list[Matrix]:
        sides = zip(self.own.values(coordinates), self.targets.values(coordinates), strict=True)
        return [own - target for own, target in sides]


class _Step(NamedTuple):
    """The independent equations of one position: ``ties`` to earlier ones, and for each character further ``cuts``."""

    ties: _Equations
    cuts: dict[Signs, _Equations]

    def readings(self) -> list[Reading]:
        return [reading for equations in (self.ties, *self.cuts.values()) for reading in equations]


class Systems:
    """The independent equations of a :class:`.Restriction`, and their solutions modulo any number of primes.

    Modulo each prime, the `j`-th solution of a character is 1 at the `j`-th of its :meth:`indices` and 0 at the others.
    A prime at which the equations are dependent, or the indices do not determine, raises :exc:`ZeroDivisionError`.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.coefficients.systems import Systems
        sage: Systems(restriction_of(2, 277)).dimensions
        {(1, 1): 11}
    """

    def __init__(self, restriction: Restriction) -> None:
        self.restriction, self.weight, self.level = restriction, restriction.weight, restriction.level
        self.dimensions = {character: size for character, size in restriction.dimensions().items() if size}
        self._settled = max(restriction.settled_at.values())
        self._indices = {signs: restriction.determining_indices([signs], early=True) for signs in self.dimensions}
        self._determining = {signs: self.reading(indices) for signs, indices in self._indices.items()}
        self._steps: dict[int, _Step] = {}
        self._solutions: dict[int, list[Coordinates]] = {}
        # For each prime, what takes the solutions of a character to the basis that its indices give.
        self._scalars: dict[int, dict[Signs, Matrix]] = {}
        self._words = 0

    def indices(self, character: Signs) -> list[Index]:
        """Return the determining indices of a character, in order of position.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: systems_of(restriction_of(20, 1)).indices((1,))
            [(1, 1, 1), (1, 0, 1), (2, 2, 2)]
        """
        return self._indices[character]

    def reading(self, indices: Sequence[Index]) -> Reading:
        """Return the :class:`Reading` of some semidefinite indices.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: systems_of(restriction_of(20, 1)).reading([(2, 1, 7)]).last
            2
        """
        return Reading(self.weight, self.level, [self.restriction.orbits.reduce(index) for index in indices])

    def values(self, character: Signs, reading: Reading, prime: int) -> Matrix:
        """Return the coefficients of the solutions modulo a prime, with a row for each index of a reading.

        INPUT:

        - ``character`` -- the Atkin-Lehner signs
        - ``reading`` -- a :class:`Reading`; the positions that it needs are solved for first
        - ``prime`` -- a prime

        OUTPUT: a matrix with a column for each solution

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: systems = systems_of(restriction_of(10, 1))
            sage: systems.values((1,), systems.reading([(2, 2, 2)]), 1009)
            [240]
        """
        self._solve_to(max(reading.last, self._settled), int(prime))
        ((blocks, columns),) = self._solutions[prime]
        (values,) = reading.values(Coordinates(blocks, {character: columns[character]}))
        reading.release()
        return values * self._scalars[prime][character]

    def residues(
        self, character: Signs, known: Sequence[Index], values: Matrix, wanted: Sequence[Index], prime: int
    ) -> Matrix:
        """Return the coefficients modulo a prime of the solutions that have given values at determining indices.

        INPUT:

        - ``character`` -- the Atkin-Lehner signs
        - ``known``, ``values`` -- the indices, and a rational matrix with a row for each and a column for each solution
        - ``wanted`` -- semidefinite indices
        - ``prime`` -- a prime; those below `2^{23}` are the fastest

        OUTPUT: a matrix with a row for each wanted index

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: systems_of(restriction_of(10, 1)).residues((1,), [(1, 0, 1)], matrix([-2]), [(2, 2, 2)], 1009)
            [240]
        """
        return self.with_values(character, known, values, self.reading(wanted))(prime)

    def with_values(
        self, character: Signs, known: Sequence[Index], values: Matrix, wanted: Reading
    ) -> Callable[[int], Matrix]:
        """Return :meth:`residues` as a function of the prime.

        INPUT:

        - ``character``, ``known``, ``values`` -- as there
        - ``wanted`` -- a :class:`Reading`

        OUTPUT: a function

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: systems = systems_of(restriction_of(10, 1))
            sage: systems.with_values((1,), [(1, 1, 1)], matrix([1]), systems.reading([(2, 2, 2)]))(101)
            [38]
        """
        given = self.reading(known)

        def modulo(prime: int) -> Matrix:
            scalars = _combination(self.values(character, given, prime), reduced(values, prime))
            return self.values(character, wanted, prime) * scalars

        return modulo

    def free_indices(self, m: int) -> list[Index]:
        """Return indices of a position whose coefficients, with those of the earlier positions, give all of its own.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import systems_of
            sage: [len(systems_of(restriction_of(2, 277)).free_indices(m)) for m in (1, 2, 3)]
            [10, 1, 0]
        """
        self._solve_to(m, PRIME)
        size = 0 if m == 0 and self.restriction.cusp else dimension(self.weight, m * self.level)
        ties = self._steps[m].ties.own.integers() if m else {}
        free = kernel_columns(reduced(ties[m]) if ties else matrix(FIELD, 0, size))
        pairs, count = determining_classes(self.weight, m * self.level), 2 * size
        while free.ncols():
            values = reduced(column_basis(self.weight, m * self.level).coefficients(pairs[:count])) * free
            if len(chosen := pivot_columns(values.transpose())) == free.ncols() or count >= len(pairs):
                return [(*pairs[j], m) for j in chosen]
            count *= 2
        return []

    def work_to(self, last: int) -> float:
        """Return the number of matrix entries of the positions that are still missing; infinity past the limit.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import Systems
            sage: systems = Systems(restriction_of(2, 277))
            sage: systems.work_to(1), systems.work_to(1000)
            (100, inf)
        """
        if not self.restriction.can_reach(last):
            return inf
        return sum(dimension(self.weight, m * self.level) ** 2 for m in range(len(self._steps) + 1, last + 1))

    def _solve_to(self, last: int, prime: int) -> None:
        if last > len(self._steps) and self.work_to(last) > MAX_WORK:
            raise OutOfReach(
                f"Jacobi restriction at weight {self.weight} and level {self.level} would have to go on to the "
                f"position m = {last}, which is past its limit"
            )
        if prime != PRIME:
            self._solve_to(last, PRIME)
        if prime not in self._solutions:
            size, field = dimension(self.weight, 0), Zmod(prime)
            start = matrix(field, size, 0) if self.restriction.cusp else matrix.identity(field, size)
            solutions = [_of_one(character, [start]) for character in self.dimensions]
            self._solutions[prime] = solutions if self._settled else self._joined(solutions, prime)
        positions = range(len(self._solutions[prime][0].blocks), last + 1)
        is_first = prime == PRIME and positions
        for m in progress_bar("Fourier-Jacobi coefficients", "positions", positions) if is_first else positions:
            checkpoint()
            advance = self._choose if prime == PRIME else self._repeat
            solutions = advance(m, self._solutions[prime])
            self._solutions[prime] = self._joined(solutions, prime) if m == self._settled else solutions

    def _repeat(self, m: int, earlier: list[Coordinates]) -> list[Coordinates]:
        """Solve the equations that the working prime chose at one position."""
        step = self._steps[m]
        solutions = self._continued(m, step.ties, earlier)
        for j, character in enumerate(self.dimensions):
            if character in step.cuts:
                solutions[j] = _cut(solutions[j], *step.cuts[character].defects(solutions[j]))
        for reading in step.readings():
            reading.release()
        return solutions

    def _choose(self, m: int, earlier: list[Coordinates]) -> list[Coordinates]:
        """Solve one position modulo the working prime, and keep the equations that were independent."""
        equations, own, chosen = self._used_equations(m) if m <= self._settled else self._further_equations(m)
        rest = sorted(set(range(len(equations))) - set(chosen))
        if m > self._settled:
            rest = rest[-_SPARE:]
        targets = Reading(self.weight, self.level, [equations[j][1:] for j in chosen + rest])
        ties = _Equations(own.part(chosen), targets.part(range(len(chosen))))
        others = _Equations(own.part(rest), targets.part(range(len(chosen), len(chosen + rest))))
        solutions, cuts = self._continued(m, ties, earlier), {}
        if m > self._settled and any(others.defects(*solutions)):
            raise NoSolution(f"a solution of Jacobi restriction fails an equation at the position m = {m}")
        for j, character in enumerate(self.dimensions if m <= self._settled else ()):
            (defects,) = others.defects(solutions[j])
            if rows := pivot_columns(defects.transpose()):
                cuts[character], solutions[j] = others.part(rows), _cut(solutions[j], defects.matrix_from_rows(rows))
        self._steps[m] = _Step(ties, cuts)
        # From weight 5 on, most entries are too large for a word.
        self._words += 2 * len(chosen) ** 2 * (1 if self.weight < 5 else 7)
        for reading in self._steps[m].readings():
            reading.release(integers=self._words > _MOST_WORDS)
        return solutions

    def _with_independent_ties(self, m: int, equations: list[Equation]) -> tuple[list[Equation], Reading, list[int]]:
        own = Reading.unreduced(self.weight, self.level, [equation.index for equation in equations])
        ties = [j for j, equation in enumerate(equations) if equation.is_tie()]
        # No index has two equations, so the rows of the reading are those of the equations.
        chosen = pivot_columns(own.modulo(PRIME)[m].matrix_from_rows(ties).transpose()) if ties else []
        return equations, own, [ties[j] for j in chosen]

    def _used_equations(self, m: int) -> tuple[list[Equation], Reading, list[int]]:
        """The equations of the upper bound, their unknown sides, and the places of independent ties among them."""
        return self._with_independent_ties(m, self.restriction.equations[m])

    def _further_equations(self, m: int) -> tuple[list[Equation], Reading, list[int]]:
        """The same for a later position, which its ties determine."""
        size = dimension(self.weight, m * self.level)
        supply: Iterator[Equation] = filter(Equation.is_tie, equations_of(self.level, m, self.restriction.cusp))
        equations = list(islice(supply, size + size // 4 + 40))
        while len((found := self._with_independent_ties(m, equations))[2]) < size:
            if not (more := list(islice(supply, len(equations) // 2))):
                raise ArithmeticError(f"the position m = {m} is not determined by the earlier ones")
            equations = equations + more
        return found

    def _continued(self, m: int, ties: _Equations, earlier: list[Coordinates]) -> list[Coordinates]:
        """All solutions of some ties, for all characters by one elimination."""
        sides = [side for coordinates in earlier for side in ties.targets.values(coordinates)]
        field = sides[0].base_ring()
        left = ties.own.modulo(int(field.order())).get(m)
        if left is None:
            left = matrix(field, 0, dimension(self.weight, m * self.level))
        particular, free = solve_columns(left, side_by_side(sides))
        solutions, start = [], 0
        for blocks, columns in earlier:
            block = _columns(particular, range(start, start + blocks[0].ncols()))
            start += block.ncols()
            if free.ncols():
                padded = [side_by_side([old, matrix(field, old.nrows(), free.ncols())]) for old in blocks]
                solutions.append(_of_one(next(iter(columns)), [*padded, side_by_side([block, free])]))
            else:
                solutions.append(Coordinates([*blocks, block], columns))
        return solutions

    def _joined(self, solutions: list[Coordinates], prime: int) -> list[Coordinates]:
        """The solutions of all characters together. This also finds their scalars."""
        scalars, columns, start = {}, {}, 0
        for (character, size), coordinates in zip(self.dimensions.items(), solutions, strict=True):
            (values,) = self._determining[character].values(coordinates)
            if not values.is_square():
                raise NoSolution(f"a solution of Jacobi restriction fails an equation up to m = {self._settled}")
            scalars[character] = inverse(values)
            columns[character], start = range(start, start + size), start + size
        self._scalars[prime] = scalars
        parts = zip(*(coordinates.blocks for coordinates in solutions), strict=True)
        return [Coordinates([side_by_side(blocks) for blocks in parts], columns)]


def _combination(basis: Matrix, values: Matrix) -> Matrix:
    """The scalars with which the columns of a basis give some values, modulo a prime."""
    rows = pivot_columns(basis.transpose())
    if len(rows) < basis.ncols():
        raise ZeroDivisionError("the indices do not determine a solution modulo the prime")
    scalars = solve_columns(basis.matrix_from_rows(rows), values.matrix_from_rows(rows))[0]
    if basis * scalars != values:
        raise NoSolution("no solution of Jacobi restriction has these values")
    return scalars


def _cut(coordinates: Coordinates, defects: Matrix) -> Coordinates:
    """The combinations of the solutions of one character on which some independent linear forms vanish."""
    echelon = defects.echelon_form()
    if len(pivots := list(echelon.pivots())) < defects.nrows():
        raise ZeroDivisionError("the equations are dependent modulo the prime")
    # The linear forms are few, so this is far less work than a product with their kernel.
    free = sorted(set(range(defects.ncols())) - set(pivots))
    bound = echelon.matrix_from_columns(free)
    blocks = [old.matrix_from_columns(free) - old.matrix_from_columns(pivots) * bound for old in coordinates.blocks]
    return _of_one(next(iter(coordinates.columns)), blocks)


class ImageReading:
    """Some coefficients of the images of the solutions under an operator.

    INPUT:

    - ``systems`` -- the :class:`Systems` of the level on which the operator acts
    - ``operator`` -- a ``Substitution``, of which only the formula is used
    - ``indices`` -- where to read the images

    ``last`` is the last position that they need.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.components import Component
        sage: from sage_borcherds.coefficients.hecke import HeckeImage
        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.coefficients.systems import ImageReading, systems_of
        sage: ImageReading(systems_of(restriction_of(10, 1)), HeckeImage(Component(10, 1, 1), 7, 1), [(1, 1, 1)]).last
        7
    """

    def __init__(self, systems: Systems, operator: Substitution, indices: Sequence[Index]) -> None:
        places: dict[Index, int] = {}
        self._terms = [
            [(scalar, places.setdefault(source, len(places))) for scalar, source in operator.terms(*index)]
            for index in indices
        ]
        self._systems, self._reading = systems, systems.reading(list(places))
        self.last = self._reading.last

    def values(self, character: Signs, prime: int) -> Matrix:
        """Return the coefficients modulo a prime, with a row for each solution and a column for each index.

        EXAMPLES::

            sage: from sage_borcherds.coefficients.components import Component
            sage: from sage_borcherds.coefficients.hecke import HeckeImage
            sage: from sage_borcherds.coefficients.restriction import restriction_of
            sage: from sage_borcherds.coefficients.systems import ImageReading, systems_of
            sage: T2 = HeckeImage(Component(10, 1, 1), 2, 1)
            sage: ImageReading(systems_of(restriction_of(10, 1)), T2, [(1, 1, 1)]).values((1,), 1009)
            [240]
        """
        sources = self._systems.values(character, self._reading, prime)
        field = sources.base_ring()
        scalars = matrix(field, len(self._terms), sources.nrows())
        for i, terms in enumerate(self._terms):
            for scalar, j in terms:
                scalars[i, j] += field(scalar)
        return (scalars * sources).transpose()


@weak_cached_function(cache=2)
def _systems(restriction: Restriction, dimensions: tuple[int, ...]) -> Systems:
    return Systems(restriction)


def systems_of(restriction: Restriction) -> Systems:
    """Return the shared :class:`Systems` of a restriction, for the solutions that it has now.

    EXAMPLES::

        sage: from sage_borcherds.coefficients.restriction import restriction_of
        sage: from sage_borcherds.coefficients.systems import systems_of
        sage: systems_of(restriction_of(2, 277)) is systems_of(restriction_of(2, 277))
        True
    """
    return _systems(restriction, tuple(restriction.dimensions().values()))
