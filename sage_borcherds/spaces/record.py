r"""
What a ledger has proved, as plain data

The format is described in :doc:`/files`. Restoring finds the upper bounds again, and checks every Borcherds product.
It makes no search, and repeats the proofs of existence only if asked to.

EXAMPLES::

    sage: from sage_borcherds.spaces.ledger import ledger_of
    sage: from sage_borcherds.spaces.record import record_of, restored
    sage: restored(record_of(ledger_of(20, 1))) is ledger_of(20, 1)
    True
"""

from __future__ import annotations

from .. import __version__
from ..coefficients.identity_memory import restore_identities, saved_identities
from ..indices.orbits import Signs, symmetry_of
from ..paramodular.borcherds import BorcherdsProduct
from ..paramodular.constructors import product_of_singular_part
from ..search.document import singular_part_of
from ..support.arguments import flag, integer, space_weight_and_level, weight_and_level
from ..support.files import Document, is_stale, text_of
from ..support.moved import moved_names
from .existence import Verdict
from .ledger import BOTH, Effort, Ledger, ledger_of

# JSON data: a ledger's own entry, and the entries of all that it rests on with its own last.
Record = list[Document]

_FROM_FILE = "; read from a file"
_SYMMETRIES = {"symmetric": 1, "antisymmetric": -1}


def _effort(ledger: Ledger, symmetry: int) -> Effort:
    return max(ledger.constructions.spent[symmetry], ledger.constructions.replayed[symmetry])


def _entry(ledger: Ledger) -> Document:
    restriction = ledger.restriction
    verdicts = {
        character: verdict._asdict() | ({} if verdict.proved else {"version": __version__})
        for character, verdict in ledger.verdicts.items()
    }
    identities = saved_identities(ledger.weight, ledger.level) if ledger.cusp else []
    return {
        "weight": ledger.weight,
        "level": ledger.level,
        "cusp": ledger.cusp,
        "bounds": list(ledger.bounds()),
        "last_position": max(restriction.settled_at.values()),
        "characters": [
            {"signs": list(character), "solutions": size, "existence": verdicts.get(character)}
            for character, size in restriction.dimensions().items()
        ],
        "constructions": {name: _effort(ledger, sign).name.lower() for name, sign in _SYMMETRIES.items()},
        "products": [
            {"level": int(f.level()), "singular_part": [[D, r, int(c)] for (D, r), c in f.singular_part().items()]}
            for f in ledger.constructions.useful_products()
        ],
        **({"identities": identities} if identities else {}),
    }


def _has_work(ledger: Ledger) -> bool:
    return bool(ledger.verdicts) or any(_effort(ledger, symmetry) > Effort.BOUND for symmetry in BOTH)


def _dependencies(ledger: Ledger, found: dict[Ledger, None]) -> None:
    """Enter the ledgers with work of their own from which this one takes oldforms or cusp forms, lowest first."""
    for other in ledger.lower_ledgers() if ledger.cusp else [ledger.related(ledger.weight, True)]:
        if other not in found and _has_work(other):
            _dependencies(other, found)
            found[other] = None


def record_of(ledger: Ledger) -> Record:
    """Return the entries of a ledger and of those that it rests on. Its own is the last.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.record import record_of
        sage: record_of(ledger_of(2, 37))[-1]["bounds"]
        [1, 1]
    """
    ledgers: dict[Ledger, None] = {}
    _dependencies(ledger, ledgers)
    return [_entry(member) for member in [*ledgers, ledger]]


def space_json(ledger: Ledger, **more: object) -> str:
    """Return the checksummed document of a space of cusp forms, with further keys if some are given.

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.record import space_json
        sage: space_json(ledger_of(2, 37))
        '{"format": 1, "kind": "space", "weight": 2, "level": 37, "bounds": [1, 1], "symmetric": [1, 1], ...'
    """
    head = {"kind": "space", "weight": ledger.weight, "level": ledger.level, "bounds": list(ledger.bounds())}
    head |= {name: list(ledger.bounds([sign])) for name, sign in _SYMMETRIES.items()}
    return text_of({**head, "lifts": ledger.lift_dimension(), **more}, record_of(ledger), "work")


def _product(entry: Document, ledger: Ledger) -> BorcherdsProduct:
    k, N = weight_and_level(ledger.weight, entry["level"])
    product = product_of_singular_part(N, singular_part_of(entry, k, N))
    if product.weight() != k or N % ledger.level or (ledger.cusp and not product.is_cuspidal()):
        raise ValueError("a product does not belong to the space")
    return product


def _merit(verdict: Verdict | None) -> int:
    return 0 if verdict is None else 1 if not verdict.proved else 2 if verdict.uses_formula() else 3


def _restore_verdict(ledger: Ledger, character: Signs, saved: Document, verify: bool) -> None:
    verdict = Verdict(flag(saved["proved"], "proved"), str(saved["text"]).removesuffix(_FROM_FILE) + _FROM_FILE)
    known = ledger.verdicts.get(character)
    is_unchecked = known is not None and known.proved and known.text.endswith(_FROM_FILE)
    if verify and verdict.proved:
        verdict = ledger.try_existence(character, verdict.uses_formula())
        # The same claim may have come in before, on the strength of its checksum.
        if is_unchecked:
            ledger.record_verdict(character, known := verdict)
        if not verdict.proved:
            raise ValueError(f"its proof of existence at level {ledger.level} fails: {verdict.text}")
    if is_stale(saved):
        # This version may also find constructions that the other missed.
        if known is None:
            ledger.constructions.spent[symmetry_of(character, ledger.weight)] = Effort.BOUND
    elif _merit(verdict) > _merit(known):
        ledger.record_verdict(character, verdict)


def _restore(entry: Document, verify: bool) -> Ledger:
    ledger = ledger_of(*space_weight_and_level(entry["weight"], entry["level"]), flag(entry["cusp"], "cusp"))
    restriction = ledger.restriction
    restriction.deepen_to(integer(entry["last_position"], "the last position", 0))
    sizes = {tuple(item["signs"]): item["solutions"] for item in entry["characters"]}
    # A later release may find a smaller upper bound, but never a larger one.
    if any(size > sizes[character] for character, size in restriction.dimensions().items()):
        raise ValueError("Jacobi restriction does not give its upper bounds")
    spent = {sign: Effort[entry["constructions"][name].upper()] for name, sign in _SYMMETRIES.items()}
    products = [_product(item, ledger) for item in entry["products"]]
    ledger.constructions.replay(products, {sign: min(spent[sign], Effort.CONSTRUCT) for sign in BOTH})
    for item in entry["characters"]:
        character, saved = tuple(item["signs"]), item["existence"]
        if saved is not None and restriction.dimensions()[character] == item["solutions"]:
            _restore_verdict(ledger, character, saved, verify)
        elif saved is not None and saved["proved"]:
            raise ValueError("it claims more forms than Jacobi restriction allows")
    if ledger.bounds()[0] < entry["bounds"][0]:
        raise ValueError("its constructions do not give its lower bound")
    restore_identities(entry.get("identities", ()))
    return ledger


def restored(record: Record, verify: bool = False) -> Ledger:
    """Check a record, give what it proves to the shared ledgers, and return the last of them.

    INPUT:

    - ``record`` -- what :func:`record_of` gave
    - ``verify`` -- (default: ``False``) whether to repeat its proofs of existence

    EXAMPLES::

        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: from sage_borcherds.spaces.record import record_of, restored
        sage: entry, = record_of(ledger_of(2, 37))
        sage: restored([{**entry, "bounds": [2, 2]}])
        Traceback (most recent call last):
        ...
        ValueError: its constructions do not give its lower bound
    """
    return [_restore(entry, verify) for entry in record][-1]


__getattr__ = moved_names(__name__)
