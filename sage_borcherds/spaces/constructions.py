r"""
Constructing forms until they span

The sources are read cheapest first: oldforms, products of lifts, Borcherds products, other products of forms, traces
and Hecke images. A constructed form proves a lower bound, and its far coefficients are cheap.

EXAMPLES::

    sage: from sage_borcherds.spaces.ledger import Effort, ledger_of
    sage: constructions = ledger_of(2, 277).constructions
    sage: constructions.construct(Effort.QUICK, [1])
    sage: [entry.origin for entry in constructions.nonlifts([1])]
    ['Borcherds products']
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import TYPE_CHECKING

from ..forms.primes import good_primes
from ..jacobi.dimensions import dimension
from ..paramodular.borcherds import BorcherdsProduct
from ..paramodular.form import ParamodularForm
from ..paramodular.linear import combinations
from ..support.reach import OutOfReach
from . import sources
from .solution import Solution
from .span import Construction, Span

if TYPE_CHECKING:
    from .ledger import Ledger

# The two symmetries.
BOTH = (1, -1)


class Effort(IntEnum):
    """How far :meth:`.Ledger.settle` goes. Each step includes those before it.

    - ``BOUND`` -- Jacobi restriction, lifts and the dimension formula
    - ``QUICK`` -- oldforms, products of forms, Hecke closure, and a search for Borcherds products if it is short
    - ``CONSTRUCT`` -- longer searches, and traces
    - ``PROVE`` -- existence through twice the weight

    EXAMPLES::

        sage: from sage_borcherds.spaces.constructions import Effort
        sage: Effort.QUICK < Effort.PROVE
        True
    """

    BOUND, QUICK, CONSTRUCT, PROVE = range(4)


# The largest k N^2 of a search for Borcherds products.
SEARCH_BUDGETS = {Effort.BOUND: 0, Effort.QUICK: 2 * 600**2, Effort.CONSTRUCT: 2 * 1200**2}
SEARCH_NOT_TRIED = f"a search for Borcherds products, as k*N^2 is past the limit of {max(SEARCH_BUDGETS.values())}"
# After so many forms in a row that bring nothing, a source is left: if all is proved, and in any case.
_SHORT_PATIENCE, _LONG_PATIENCE = 8, 60
# A source is also left after so many forms of a symmetry that is not wanted.
_MOST_SKIPPED = 2000


def _uses_solutions(forms: Sequence[ParamodularForm]) -> bool:
    return any(isinstance(part, Solution) for form in forms for part in form.components())


class Constructions:
    """The constructed forms of a :class:`.Ledger`.

    ``spent`` holds for each symmetry the effort that has been spent on it, and ``replayed`` that of a saved run, whose
    searches may be made again. ``not_tried`` names the sources that were out of reach, or were left before their end.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import Ledger
        sage: Ledger(20, 1, True).constructions.spent[1]
        <Effort.BOUND: 0>
    """

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.spent = dict.fromkeys(BOTH, Effort.BOUND)
        self.replayed = dict.fromkeys(BOTH, Effort.BOUND)
        self.not_tried: list[str] = []
        self._spans: dict[int, Span] = {}
        # While a saved space is opened, these products stand in for the searches.
        self._saved: list[BorcherdsProduct] | None = None

    def span(self, symmetry: int) -> Span:
        """Return the span of the forms of a symmetry that have been constructed so far.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: len(Ledger(24, 1, True).constructions.span(1))
            3
        """
        if symmetry not in self._spans:
            restriction = self.ledger.restriction
            span = Span(restriction.determining_indices(restriction.characters(symmetry)))
            if symmetry == 1:
                span.extend([Construction(form, sources.LIFTS) for form in self.ledger.lifts])
            self._spans[symmetry] = span
        return self._spans[symmetry]

    def unspanned(self, symmetries: Iterable[int]) -> list[int]:
        """Return those of some symmetries that have more solutions than constructed forms.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(24, 1, True).constructions.unspanned([1, -1])
            [1]
        """
        ledger, spans = self.ledger, self._spans
        # A span is not made before a form is offered to it, as the exact lifts may cost more than all the newforms.
        return [
            symmetry
            for symmetry in symmetries
            if (
                len(spans[symmetry]) < ledger.upper_bound(symmetry)
                if symmetry in spans
                else ledger.has_nonlifts(symmetry)
            )
        ]

    def nonlifts(self, symmetries: Iterable[int] = BOTH) -> list[Construction]:
        """Return the members of the spans that come after the lifts.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Ledger
            sage: Ledger(24, 1, True).constructions.nonlifts()
            []
        """
        spans = [self._spans[symmetry] for symmetry in symmetries if symmetry in self._spans]
        return [entry for span in spans for entry in span.members if entry.origin != sources.LIFTS]

    def useful_products(self) -> list[BorcherdsProduct]:
        """Return the Borcherds products that have enlarged a span, by themselves or by their traces.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Effort, ledger_of
            sage: ledger_of(2, 277).settle(Effort.QUICK)
            sage: len(ledger_of(2, 277).constructions.useful_products())
            1
        """
        return list(dict.fromkeys(entry.product for entry in self.nonlifts() if entry.product is not None))

    def construct(self, effort: Effort, symmetries: Sequence[int]) -> None:
        """Read the sources of one effort, until the spans are whole or little is to be gained.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Effort, Ledger
            sage: constructions = Ledger(35, 1, True).constructions
            sage: constructions.construct(Effort.QUICK, [-1])
            sage: constructions.unspanned([-1])
            []
        """
        symmetries = [symmetry for symmetry in symmetries if self.spent[symmetry] < effort]
        for source in self._sources(effort, symmetries) if symmetries else ():
            if self.unspanned(symmetries):
                self._read(source, symmetries)
            # A long search is not begun just to make the formulas of proved forms shorter.
            if self.ledger.close(symmetries) and effort > Effort.QUICK:
                break
        self.spent |= dict.fromkeys(symmetries, effort)

    def replay(self, products: list[BorcherdsProduct], spent: dict[int, Effort]) -> None:
        """Construct again what an earlier run did, with the products that it found useful in place of the searches.

        EXAMPLES::

            sage: from sage_borcherds import borcherds_products
            sage: from sage_borcherds.spaces.ledger import Effort, Ledger
            sage: constructions = Ledger(35, 1, True).constructions
            sage: constructions.replay(list(borcherds_products(35, 1)), {-1: Effort.QUICK})
            sage: len(constructions.span(-1))
            1
        """
        self._saved = products
        try:
            for effort in (Effort.QUICK, Effort.CONSTRUCT):
                self.construct(effort, [symmetry for symmetry in spent if spent[symmetry] >= effort])
        finally:
            self._saved = None
        self.replayed = {symmetry: max(self.replayed[symmetry], self.spent[symmetry]) for symmetry in BOTH}

    def _read(self, source: Iterator[Construction], symmetries: Sequence[int]) -> None:
        misses = skipped = 0
        for construction in source:
            wanted = self.unspanned(symmetries)
            parts = [(symmetry, part) for symmetry, part in construction.form.symmetry_parts() if symmetry in wanted]
            if not parts:
                skipped += 1
                if skipped == _MOST_SKIPPED:
                    self.not_tried.append(f"further {construction.origin}, after {skipped} of the other symmetry")
                    return
                continue
            gains = [self._offer(symmetry, construction._replace(form=part)) for symmetry, part in parts]
            misses = 0 if any(gains) else misses + 1
            if not self.unspanned(symmetries):
                return
            if misses == _LONG_PATIENCE:
                self.not_tried.append(f"further {construction.origin}, after {misses} in a row brought nothing")
                return
            if misses == _SHORT_PATIENCE and self.ledger.close(symmetries):
                return

    def _offer(self, symmetry: int, construction: Construction) -> bool:
        """Add a form to a span, and if that grows, its Atkin-Lehner images too."""
        span, N = self.span(symmetry), self.ledger.level
        if not span.extend([construction]):
            return False
        for Q in self.ledger.restriction.orbits.divisors:
            if 1 < Q * Q < N and self.unspanned([symmetry]):
                span.extend([construction._replace(form=construction.form.atkin_lehner(Q))])
        return True

    def _sources(self, effort: Effort, symmetries: Sequence[int]) -> Iterator[Iterator[Construction]]:
        k, N, cusp = self.ledger.weight, self.ledger.level, self.ledger.cusp
        yield self._oldforms(effort) if cusp else self._cusp_forms(effort)
        if effort == Effort.QUICK and 1 in symmetries:
            yield sources.products_of_lifts(k, N, cusp)
        size = sources.search_size(k, N, cusp)
        if self._saved is not None:
            yield (sources.of_product(product, N) for product in self._saved)
        elif SEARCH_BUDGETS[Effort(effort - 1)] < size <= SEARCH_BUDGETS[effort]:
            yield from self._searches(symmetries)
        if effort == Effort.CONSTRUCT and size > SEARCH_BUDGETS[effort]:
            self.not_tried.append(SEARCH_NOT_TRIED)
        if effort == Effort.QUICK:
            yield self._multiples(symmetries)
        elif cusp and self._saved is None:
            for q in sources.trace_primes(k, N, SEARCH_BUDGETS[effort]):
                yield sources.traced_products(k, N, q)
        yield self._hecke_images(symmetries)

    def _searches(self, symmetries: Sequence[int]) -> Iterator[Iterator[Construction]]:
        k, N, cusp = self.ledger.weight, self.ledger.level, self.ledger.cusp
        if sources.is_guided(k, N, cusp):
            yield from (sources.guided_products(k, N, symmetry) for symmetry in self.unspanned(symmetries))
            return
        if self.unspanned(set(symmetries) - {1}):
            yield sources.antisymmetric_products(k, N, cusp)
        yield sources.searched_products(k, N, cusp)

    def proved_nonlifts(self, effort: Effort) -> list[ParamodularForm]:
        """Return proved forms that span as much beyond the lifts as the effort gives, constructed ones first.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import Effort, ledger_of
            sage: len(ledger_of(2, 277).constructions.proved_nonlifts(Effort.QUICK))
            1
        """
        ledger = self.ledger
        if ledger.bounds()[1] == ledger.lift_dimension():
            return []
        ledger.settle(effort)
        self.construct(Effort.QUICK, BOTH)
        solutions = [form for symmetry in self.unspanned(BOTH) for form in ledger.solutions(symmetry)]
        return [entry.form for entry in self.nonlifts()] + [form for form in solutions if form.is_proved()]

    def _oldforms(self, effort: Effort) -> Iterator[Construction]:
        for lower in self.ledger.lower_ledgers():
            for form in lower.constructions.proved_nonlifts(effort):
                for image in form.level_raise(self.ledger.level):
                    yield Construction(image, f"oldforms of level {lower.level}")

    def _cusp_forms(self, effort: Effort) -> Iterator[Construction]:
        for form in self.ledger.related(self.ledger.weight, True).constructions.proved_nonlifts(effort):
            yield Construction(form, "cusp forms")

    def _multiples(self, symmetries: Sequence[int]) -> Iterator[Construction]:
        """The products of a lift with a constructed nonlift of lower weight. The lifts of least weight come first."""
        k, N = self.ledger.weight, self.ledger.level
        for j in (j for j in range(2, k - 1) if dimension(j, N)):
            lower = self.ledger.related(k - j, self.ledger.cusp).constructions
            for symmetry in self.unspanned(symmetries):
                lower.construct(Effort.QUICK, [symmetry])
                for entry in lower.nonlifts([symmetry]):
                    for lift in sources.lifts(j, N, False):
                        yield Construction(lift * entry.form, "products of forms of lower weight")

    def _hecke_images(self, symmetries: Sequence[int]) -> Iterator[Construction]:
        p = next(good_primes(self.ledger.level))
        # At a larger prime the coefficients of an image cost more than those of a solution.
        for entry in self.nonlifts(self.unspanned(symmetries)) if p <= 3 else ():
            if not entry.origin.startswith(("Hecke", "oldforms")):
                yield Construction(entry.form.hecke_operator(p), f"Hecke images of {entry.origin}", entry.product)

    def restated(self, forms: Sequence[ParamodularForm], symmetry: int) -> tuple[list[ParamodularForm], list[str]]:
        """Write solutions of a symmetry through constructions if they lie in the span. Also return the origins used.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger = ledger_of(20, 1)
            sage: ledger.constructions.restated(ledger.solutions(1), 1)[1]
            ['Gritsenko lifts', 'products of lifts']
        """
        self.construct(Effort.QUICK, [symmetry])
        span = self.span(symmetry)
        try:
            scalars = span.coordinates(forms)
        except OutOfReach as refusal:
            self.not_tried.append(f"writing solutions through constructions, as {refusal}")
            scalars = None
        if scalars is None:
            return list(forms), [sources.RESTRICTION]
        used = [entry.origin for entry, column in zip(span.members, scalars.columns(), strict=True) if column]
        return combinations(scalars, span.forms()), list(dict.fromkeys(used))

    def preferred(self, forms: Sequence[ParamodularForm]) -> list[ParamodularForm]:
        """Return the same forms, with solutions of Jacobi restriction written through constructions where they span.

        EXAMPLES::

            sage: from sage_borcherds.spaces.ledger import ledger_of
            sage: ledger = ledger_of(35, 1)
            sage: ledger.constructions.preferred(ledger.solutions(-1))[0].formula()
            Borch({(0, 0): 70, (4, 0): 1})
        """
        parts = []
        for symmetry in BOTH:
            some = [form.symmetry_part(symmetry) for form in forms]
            parts.append(self.restated(some, symmetry)[0] if _uses_solutions(some) else some)
        return [symmetric + antisymmetric for symmetric, antisymmetric in zip(*parts, strict=True)]
