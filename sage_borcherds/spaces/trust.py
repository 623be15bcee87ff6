r"""
Which proofs take the dimension formula on trust, and proofs that do without it

See :ref:`without-formula`.

EXAMPLES::

    sage: from sage_borcherds.spaces.ledger import Ledger
    sage: from sage_borcherds.spaces.trust import avoid_formula, uses_formula
    sage: ledger = Ledger(4, 61, True)
    sage: uses_formula(ledger)
    True
    sage: avoid_formula(ledger)
    sage: uses_formula(ledger)
    False
"""

from __future__ import annotations

from ..indices.orbits import Signs, symmetry_of
from .dimensions import formula_dimension
from .ledger import BOTH, Effort, Ledger, ledger_of
from .solution import solutions_in


def _foundations(ledger: Ledger, found: dict[Ledger, None]) -> dict[Ledger, None]:
    """Enter the ledgers on whose proofs one rests, for its oldforms and the factors of its forms, and last itself."""
    if ledger not in found and any(map(ledger.has_nonlifts, BOTH)):
        solutions = solutions_in(entry.form for entry in ledger.constructions.nonlifts())
        for other in [*ledger.lower_ledgers(), *(ledger_of(part.weight, part.level) for part in solutions)]:
            _foundations(other, found)
        found[ledger] = None
    return found


def _on_trust(ledger: Ledger) -> list[Signs]:
    """The characters for which the ledger itself has no better reason than the formula."""

    def is_trusted(character: Signs) -> bool:
        reason = ledger.reasons.get(character)
        if reason is None:
            # The formula gives the dimension even where the upper bound does not meet it.
            return formula_dimension(ledger.weight, ledger.level) is not None
        return reason == "formula" or (reason == "existence" and ledger.verdicts[character].uses_formula())

    ledger.open_characters()
    return [
        character
        for character in ledger.restriction.orbits.characters
        if is_trusted(character)
        and ledger.constructions.unspanned([symmetry_of(character, ledger.weight)])
        and ledger.nonlift_count(character)
    ]


def uses_formula(ledger: Ledger) -> bool:
    """Return whether anything that is proved of some cusp forms rests on the formula, at their level or a lower one.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import Ledger
        sage: from sage_borcherds.spaces.trust import uses_formula
        sage: uses_formula(Ledger(3, 60, True)), uses_formula(Ledger(3, 61, True))
        (False, True)
    """
    return any(map(_on_trust, _foundations(ledger, {})))


def avoid_formula(ledger: Ledger) -> None:
    """Try to prove again whatever rests on the formula. A proof that cannot be replaced stays.

    The failures are kept in ``without_formula`` of each ledger.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import Ledger
        sage: from sage_borcherds.spaces.trust import avoid_formula, uses_formula
        sage: ledger = Ledger(3, 61, True)
        sage: avoid_formula(ledger)
        sage: uses_formula(ledger), ledger.verdicts
        (False, {})
    """
    # New constructions may bring in further ledgers.
    done: set[Ledger] = set()
    while waiting := [other for other in _foundations(ledger, {}) if other not in done]:
        _prove_again(waiting[0])
        done.add(waiting[0])


def _prove_again(ledger: Ledger) -> None:
    ledger.constructions.construct(
        Effort.QUICK, sorted({symmetry_of(signs, ledger.weight) for signs in _on_trust(ledger)})
    )
    for character in _on_trust(ledger):
        if character not in ledger.without_formula:
            verdict = ledger.without_formula[character] = ledger.try_existence(character, formula=False)
            if verdict.proved:
                ledger.record_verdict(character, verdict)


def obstacles(ledger: Ledger) -> list[str]:
    """Return, in words, why :func:`avoid_formula` has failed.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import Ledger
        sage: from sage_borcherds.spaces.trust import obstacles
        sage: obstacles(Ledger(3, 61, True))
        []
    """
    return [
        f"at weight {other.weight} and level {other.level}, {verdict.text}"
        for other in _foundations(ledger, {})
        for verdict in other.without_formula.values()
        if not verdict.proved
    ]
