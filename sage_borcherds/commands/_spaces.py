"""What the commands on whole spaces share. Nothing here loads Sage."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from ..support.progress import watched
from . import COMPLETE, INCOMPLETE, INTERRUPTED, CommandParser
from ._output import warn, write

if TYPE_CHECKING:
    from ..spaces.cusp_forms import WholeCuspSpace
    from ..spaces.newform_list import NewformList

_SECONDS_FOR_A_DRAFT = 1
NO_FORMULA_HELP = "prove again, without it, what rests on the dimension formula"


def add_space_options(parser: CommandParser) -> None:
    """Add the weight, the level, ``--no-proof``, ``--no-formula`` and ``--timeout``.

    EXAMPLES::

        sage: from sage_borcherds.commands import CommandParser
        sage: from sage_borcherds.commands._spaces import add_space_options
        sage: parser = CommandParser()
        sage: add_space_options(parser)
        sage: parser.parse_args(["2", "691", "--no-proof"]).proof
        False
    """
    parser.add_weight_and_level()
    parser.add_argument(
        "--no-proof", dest="proof", action="store_false", help="skip the long proofs; what is unproved is marked so"
    )
    parser.add_argument("--no-formula", dest="formula", action="store_false", help=NO_FORMULA_HELP)
    parser.add_timeout("the work")


def write_proved(
    space: WholeCuspSpace,
    arguments: Namespace,
    result: Callable[[], str],
    draft: Callable[[], str] | None = None,
) -> int:
    """Prove as much of a space as the arguments allow, write the text of ``result()``, and return the exit status.

    After Ctrl-C or the timeout the text is that of ``draft()``, a cheaper stand-in, if there is time to make it. An
    ``arguments.proof`` of ``None`` asks for no attempt at a proof, not even a quick one.

    INPUT:

    - ``space`` -- the cusp forms of a weight and level
    - ``arguments`` -- the parsed options, of which ``proof``, ``timeout``, ``output`` and any ``formula`` are read
    - ``result`` -- a function that makes the text
    - ``draft`` -- (optional) a quicker such function; by default ``result``

    OUTPUT: ``COMPLETE`` if the space is settled as was asked and the text made in time, ``INTERRUPTED`` after Ctrl-C,
    and otherwise ``INCOMPLETE``

    EXAMPLES::

        sage: from argparse import Namespace
        sage: from sage_borcherds import ParamodularCuspForms
        sage: from sage_borcherds.commands._spaces import write_proved
        sage: S = ParamodularCuspForms(2, 249)
        sage: write_proved(S, Namespace(proof=True, timeout=None, output=None), S.to_json)
        {"format": 1, "kind": "space", "weight": 2, "level": 249, "bounds": [6, 6], ...
        0
    """
    text, draft, formula = None, draft or result, getattr(arguments, "formula", True)
    try:
        with watched(arguments.timeout):
            if arguments.proof is not None and not (formula and space.is_settled()):
                if arguments.timeout is not None:
                    text = draft()
                space.settle(arguments.proof, formula)
            text = result()
            status = COMPLETE if space.is_settled() else INCOMPLETE
            if not formula and space.uses_formula():
                warn("the proof still rests on the dimension formula")
                status = INCOMPLETE
    except (KeyboardInterrupt, TimeoutError) as error:
        cause, status = ("timed out", INCOMPLETE) if isinstance(error, TimeoutError) else ("interrupted", INTERRUPTED)
        with suppress(TimeoutError), watched(_SECONDS_FOR_A_DRAFT):
            text = draft()
        if text is None:
            warn(f"{cause} before there was a result")
            return status
        warn(f"{cause}; this is what was found so far")
    write(arguments, text)
    return status


def newforms_text(forms: NewformList, primes: list[int] | None, arguments: Namespace) -> str:
    """Return the table or the document of some newforms, in the style that the arguments ask for.

    INPUT:

    - ``forms`` -- the newforms of a space
    - ``primes`` -- those at which to list eigenvalues, or ``None`` for the first two good ones
    - ``arguments`` -- the parsed options; ``json``, ``latex`` or ``csv`` selects the style

    OUTPUT: a string; plain text if no style is selected

    EXAMPLES::

        sage: from argparse import Namespace
        sage: from sage_borcherds import ParamodularCuspForms
        sage: from sage_borcherds.commands._spaces import newforms_text
        sage: newforms_text(ParamodularCuspForms(10, 1).newforms(), [2], Namespace(json=False, csv=True)).split()[-1]
        '0,lift,1,240,proved'
    """
    if arguments.json:
        return forms.to_json(primes)
    style = next((style for style in ("latex", "csv") if getattr(arguments, style, False)), "text")
    return forms.table(primes).export(style)
