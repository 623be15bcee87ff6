r"""
Existence without a construction, through twice the weight

Let `f` be an exact solution of Jacobi restriction, and `g` a Gritsenko lift. If all solutions of weight `2k` are forms,
there are forms `h` and `H` that begin like `fg` and `f^2`. If they do so far enough, then `h^2 = Hg^2`, and `h/g` is a
cusp form that begins like `f`. The proof is in :ref:`existence`.

EXAMPLES::

    sage: from sage_borcherds.spaces.existence import prove_existence
    sage: from sage_borcherds.spaces.ledger import ledger_of
    sage: prove_existence(ledger_of(3, 61).exact_solutions((1, -1)), [(1, -1)])
    Verdict(proved=True, text='through weight 6, where the dimension formula is met: ...')
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from ..coefficients.restriction import Restriction, equations_of, is_within_limit, restriction_of, signed_rows
from ..coefficients.systems import NoSolution
from ..indices.orbits import Signs, sign_of_ways
from ..indices.reduction import discriminant
from ..indices.valuation import last_position, sufficient_discriminant
from ..support.progress import progress_bar
from .dimensions import meets_formula
from .exact import ExactSolutions, last_exact_position
from .rank import known_forms

# How many equations are checked in one pass.
_CHUNK = 4000


class Verdict(NamedTuple):
    """Whether existence is ``proved``, and a ``text`` with the sizes of the proof or with the step that fails.

    EXAMPLES::

        sage: from sage_borcherds.spaces.existence import Verdict
        sage: Verdict(False, "there is no lift to multiply by").proved
        False
    """

    proved: bool
    text: str

    def uses_formula(self) -> bool:
        """Return whether it is a proof that takes the dimension formula on trust. Its text then names that.

        EXAMPLES::

            sage: from sage_borcherds.spaces.existence import Verdict
            sage: Verdict(True, "through weight 4, where constructed forms span").uses_formula()
            False
        """
        return self.proved and "dimension formula" in self.text


def _obstacle(restriction: Restriction, characters: Sequence[Signs], formula: bool) -> str | None:
    """Why the solutions of these characters are not all known to be forms, if they are not."""
    if formula and meets_formula(restriction):
        return None
    for character in characters:
        if (forms := known_forms(restriction, character, formula)).missing():
            skipped = f" (not tried: {'; '.join(dict.fromkeys(forms.not_tried))})" if forms.not_tried else ""
            return f"constructed forms give {forms.rank()} of {forms.rank() + forms.missing()} solutions{skipped}"
    return None


def _needed_characters(double: Restriction, character: Signs, lift_characters: Sequence[Signs]) -> list[Signs]:
    """The characters of the square and of the product with a lift, which is chosen to leave the least work."""
    trivial = (1,) * len(character)
    products = [tuple(a * b for a, b in zip(character, partner, strict=True)) for partner in lift_characters]
    return [trivial] if trivial in products else [trivial, min(products, key=double.dimensions().__getitem__)]


def _discriminants(restriction: Restriction, character: Signs, last: int) -> list[int]:
    """For each position up to ``last``, how far a series must satisfy its equations to agree with a solution."""
    k, N, settled = restriction.weight, restriction.level, restriction.settled_at[character]
    used = max(discriminant(equation.index, N) for some in restriction.equations[: settled + 1] for equation in some)
    return [used if m <= settled else sufficient_discriminant(k, N, m) for m in range(last + 1)]


def check_equations(solutions: ExactSolutions, m: int, largest: int) -> int:
    """Check all equations of a position up to a discriminant exactly. Return their number, or raise an error.

    INPUT:

    - ``solutions`` -- series of Jacobi cusp forms
    - ``m`` -- the position of the Fourier-Jacobi coefficient, a positive integer
    - ``largest`` -- the largest discriminant `4nmN - r^2` of an equation that is checked

    OUTPUT: the number of equations, if all hold. One that fails raises :exc:`.NoSolution`.

    EXAMPLES::

        sage: from sage_borcherds.spaces.existence import check_equations
        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: check_equations(ledger_of(35, 1).exact_solutions((1,)), 4, 64)
        22
    """
    k, N, total = solutions.weight, solutions.level, 0
    supply = takewhile(lambda equation: discriminant(equation.index, N) <= largest, equations_of(N, m, True))
    while chunk := list(islice(supply, _CHUNK)):
        signs = [sign_of_ways(equation.ways, k, solutions.character) for equation in chunk]
        own = solutions.entries([equation.index for equation in chunk])
        if own != signed_rows(solutions.entries([equation.target for equation in chunk]), range(len(chunk)), signs):
            raise NoSolution(f"the candidate fails an equation at the position m = {m}")
        total += len(chunk)
    return total


def prove_existence(solutions: ExactSolutions, lift_characters: Sequence[Signs], formula: bool = True) -> Verdict:
    """Try to prove that some series of Jacobi cusp forms begin paramodular cusp forms of their character.

    INPUT:

    - ``solutions`` -- an :class:`.ExactSolutions`. Nothing is assumed of it: every equation that counts is checked.
    - ``lift_characters`` -- the characters that some nonzero Gritsenko lift of this weight has
    - ``formula`` -- (default: ``True``) whether the proof may rest on the dimension formula

    EXAMPLES::

        sage: from sage_borcherds.spaces.existence import prove_existence
        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: prove_existence(ledger_of(35, 1).exact_solutions((1,)), [])
        Verdict(proved=False, text='there is no Gritsenko lift of weight 35 to multiply by')
    """
    k, N, character = solutions.weight, solutions.level, solutions.character
    if not solutions.cusp:
        raise ValueError("existence is proved for series of Jacobi cusp forms only")
    if not lift_characters:
        return Verdict(False, f"there is no Gritsenko lift of weight {k} to multiply by")
    order = next(m for m, (block, _) in enumerate(solutions.coordinates) if not block.is_zero())
    last = max(last_position(4 * k, N) - order - 2, last_position(k, N))
    too_large = Verdict(False, f"the proof through weight {2 * k} is past the size limit")
    if last > last_exact_position(k, N) or not is_within_limit(2 * k, N, last_position(2 * k, N)):
        return too_large
    try:
        solutions.extend_to(last)
        double = restriction_of(2 * k, N)
        needed = _needed_characters(double, character, lift_characters)
        if obstacle := _obstacle(double, needed, formula):
            return Verdict(False, f"in weight {2 * k}, {obstacle}")

        last = max(last, *(double.settled_at[signs] - 1 for signs in needed))
        if last > last_exact_position(k, N):
            return too_large
        reaches = [_discriminants(double, signs, last + order) for signs in needed]
        # A position of f enters every later position of the products.
        largest = {j: max(X for reach in reaches for X in reach[j + 1 :]) for j in range(1, last + 1)}
        positions = progress_bar("existence", "positions", range(1, last + 1))
        count = sum(check_equations(solutions, j, largest[j]) for j in positions)
    except NoSolution as error:
        return Verdict(False, str(error))
    basis = "the dimension formula is met"
    if not (formula and meets_formula(double)):
        basis = max((known_forms(double, signs, formula).description() for signs in needed), key=len) + " span"
    sizes = f"{count} equations hold up to m = {last} and the discriminant {largest[1]}"
    return Verdict(True, f"through weight {2 * k}, where {basis}: {sizes}")
