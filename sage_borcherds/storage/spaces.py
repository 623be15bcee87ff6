r"""
Opening a saved space

The format is described in :doc:`/files`.

EXAMPLES::

    sage: from sage_borcherds import ParamodularCuspForms, load_space
    sage: S, path = ParamodularCuspForms(2, 249), tmp_filename(ext=".json")
    sage: S.dimension()
    6
    sage: S.save(path)
    sage: load_space(path) is S
    True
"""

from __future__ import annotations

from pathlib import Path

from ..spaces.cusp_forms import ParamodularCuspForms, WholeCuspSpace
from ..spaces.newform_list import NewformList
from ..spaces.record import restored
from ..support.arguments import flag
from ..support.files import Document
from . import documents


def load_space(path: str | Path, verify: bool = False) -> WholeCuspSpace:
    """Return the space of cusp forms in a file, with all that had been proved of it.

    The upper bounds are found again, and each Borcherds product is checked, as is the lower bound that it gives. No
    search is made. An attempt at a proof that failed in an older version is forgotten, and so is made again when it is
    needed. A damaged or edited file, or one of a newer format, raises a :exc:`ValueError`.

    INPUT:

    - ``path`` -- the name of the file
    - ``verify`` -- (default: ``False``) whether to repeat the proofs of existence, which takes as long as it first
      did. If one fails, that is an error. Otherwise they rest on the checksum, and say that they were read from a file.

    EXAMPLES::

        sage: from sage_borcherds import ParamodularCuspForms, load_space
        sage: path = tmp_filename(ext=".json")
        sage: ParamodularCuspForms(20, 1).newforms().save(path)
        sage: load_space(path)
        Space of paramodular cusp forms of weight 20 and level 1
    """
    verify, document = flag(verify, "verify"), documents.read(path, {})
    if document.get("kind") != "space":
        raise ValueError(f"{path} holds no space of forms; a list of products is read by load_products")
    document = documents.read(path, documents.SPACE_FIELDS)
    try:
        ledger = restored(document["work"], verify)
        if (ledger.weight, ledger.level, ledger.cusp) != (document["weight"], document["level"], True):
            raise ValueError("its work belongs to another space")
        return ParamodularCuspForms(ledger.weight, ledger.level)
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise documents.DamagedFile(f"{path} is damaged: {cause}") from None


def listed_newforms(space: WholeCuspSpace, document: Document) -> tuple[NewformList, list[int] | None]:
    """Find again the newforms that the document of a space lists. Also return the primes that it has traces at.

    EXAMPLES::

        sage: import json
        sage: from sage_borcherds import ParamodularCuspForms
        sage: from sage_borcherds.storage.spaces import listed_newforms
        sage: S = ParamodularCuspForms(20, 1)
        sage: forms, primes = listed_newforms(S, json.loads(S.newforms(lifts=False).to_json([5])))
        sage: len(forms), primes
        (1, [5])
    """
    parts = {str(part): part for part in (space, space.symmetric_subspace(), space.antisymmetric_subspace())}
    try:
        # A census names no part, and lists only the nonlifts.
        part, lifts = parts[document.get("newforms_of", str(space))], bool(document.get("with_lifts"))
        primes = sorted({int(p) for entry in document["newforms"] for p in entry["traces"]})
    except (KeyError, TypeError, ValueError):
        raise documents.DamagedFile("the list of newforms in the file is damaged") from None
    return part.newforms(lifts, proof=False), primes or None
