r"""
The space of paramodular cusp forms, and its subspaces

EXAMPLES::

    sage: from sage_borcherds import ParamodularCuspForms
    sage: S = ParamodularCuspForms(3, 122); S
    Space of paramodular cusp forms of weight 3 and level 122
    sage: S.dimension(), S.lift_subspace().dimension(), S.old_subspace().dimension(), S.new_subspace().dimension()
    (13, 11, 8, 5)
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sage.misc.cachefunc import cached_method, weak_cached_function
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ

from ..forms.hecke_module import HeckeModule, generator_name
from ..indices.orbits import Signs
from ..paramodular.form import ParamodularForm
from ..support.arguments import flag, space_weight_and_level
from . import trust
from .factors import factors_of
from .ledger import BOTH, Effort, Ledger, ledger_of
from .newform_list import NewformList
from .newforms import Newform, renamed
from .nonlifts import find_newforms
from .pieces import WholePiece
from .record import space_json
from .space import FormSpace, NotInSpace, effort_for
from .subspaces import LiftSpace, NewSpace, OldSpace


class SolutionSpace(FormSpace):
    """All the forms of a :class:`.Ledger` that have some ``symmetries``.

    EXAMPLES::

        sage: from sage_borcherds import ParamodularCuspForms
        sage: ParamodularCuspForms(9, 16).antisymmetric_subspace()
        Space of antisymmetric paramodular cusp forms of weight 9 and level 16
    """

    def __init__(self, ledger: Ledger, symmetries: tuple[int, ...]) -> None:
        super().__init__(ledger)
        self._symmetries = symmetries

    def __reduce__(self) -> tuple[object, ...]:
        return space_of, (self._ledger, self._symmetries)

    def _title(self) -> str:
        kind = {BOTH: "", (1,): "symmetric ", (-1,): "antisymmetric "}[self._symmetries]
        return f"Space of {kind}paramodular {'cusp forms' if self._ledger.cusp else 'forms'}"

    def _latex_(self) -> str:
        part = {BOTH: "", (1,): r"^{\mathrm{sym}}", (-1,): r"^{\mathrm{anti}}"}[self._symmetries]
        letter = "S" if self._ledger.cusp else "M"
        return rf"\mathcal{{{letter}}}_{{{self.weight()}}}(\mathrm{{K}}({self.level()})){part}"

    def _bounds(self, effort: Effort) -> tuple[int, int]:
        lower, upper = self._ledger.bounds(self._symmetries)
        if lower < upper:
            self._ledger.settle(effort, self._symmetries)
        return self._ledger.bounds(self._symmetries)

    def _settled(self, effort: Effort) -> Ledger:
        """The ledger, after the work that tells which solutions are forms. The formula alone does not."""
        ledger = self._ledger
        ledger.settle(effort, self._symmetries)
        if effort == Effort.PROVE and ledger.open_characters(self._symmetries):
            bounds = ledger.bounds(self._symmetries)[0], sum(map(ledger.upper_bound, self._symmetries))
            problem = "the dimension is at least {}, and Jacobi restriction leaves {} solutions".format(*bounds)
            raise self._unknown(problem, bounds)
        return ledger

    def _generators(self, effort: Effort) -> list[ParamodularForm]:
        ledger = self._settled(effort)
        return [form for symmetry in self._symmetries for form in ledger.generators(symmetry)]

    def _member(self, form: object, proof: bool | None = None) -> ParamodularForm:
        candidate = self._candidate(form)
        if any(candidate.symmetry_part(symmetry) for symmetry in BOTH if symmetry not in self._symmetries):
            raise NotInSpace(f"the form is not in the space: {self}")
        return candidate

    def _is_stable(self, number: int) -> bool:
        return self._symmetries == BOTH or super()._is_stable(number)


class CuspSpace(SolutionSpace):
    """The cusp forms of one or both symmetries, which have newforms.

    EXAMPLES::

        sage: from sage_borcherds import ParamodularCuspForms
        sage: len(ParamodularCuspForms(3, 167).antisymmetric_subspace().newforms())
        1
    """

    def __init__(self, ledger: Ledger, symmetries: tuple[int, ...]) -> None:
        super().__init__(ledger, symmetries)
        self._newforms: dict[bool, tuple[object, list[Newform]]] = {}

    def _characters_with_nonlifts(self, proof: bool | None) -> list[Signs]:
        """The characters of the space, once ``proof`` has been met; none if the lifts span, which need no residues."""
        ledger = self._settled(self._checked_effort(proof))
        if not any(map(ledger.has_nonlifts, self._symmetries)):
            return []
        return [character for symmetry in self._symmetries for character in ledger.restriction.characters(symmetry)]

    def _is_proved(self) -> bool:
        return not self._ledger.open_characters(self._symmetries)

    def hecke_polynomial(self, number: int, var: str = "x", proof: bool | None = None) -> Polynomial:
        """Return the characteristic polynomial of `T(n)`.

        If `n` is prime to the level, it is found from residues, with no basis; see :ref:`lifting`.

        INPUT:

        - ``number`` -- the `n` of `T(n)`
        - ``var`` -- (default: ``"x"``) the name of the variable
        - ``proof`` -- see :class:`.FormSpace`

        OUTPUT: a rational polynomial

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: [F.degree() for F, _ in ParamodularCuspForms(3, 211).hecke_polynomial(2).factor()]
            [10, 23]
        """
        # This refuses a bad number before any work.
        self.zero().hecke_operator(number)
        if self.level().gcd(number) > 1 or not (characters := self._characters_with_nonlifts(proof)):
            return super().hecke_polynomial(number, var, proof)
        wholes = [whole for character in characters if (whole := WholePiece(self._ledger, [character])).dimension]
        return QQ[var].prod(QQ[var](whole.polynomial(((int(number), 1),)).list()) for whole in wholes)

    def _factors(self, bound: int | None, proof: bool) -> Sequence[HeckeModule]:
        if not (characters := self._characters_with_nonlifts(proof)):
            return super()._factors(bound, proof)
        whole = WholePiece(self._ledger, characters)
        return factors_of(self, whole, self._good_primes(bound), self._old_class_criterion(proof))

    def _sources_of_oldforms(self) -> list[Ledger]:
        """The lower levels, whose true forms must be known to tell which nonlifts are old."""
        only_lifts = sum(map(self._ledger.upper_bound, BOTH)) == self._ledger.lift_dimension()
        return [] if only_lifts else self._ledger.lower_ledgers()

    def _knows_oldforms(self) -> bool:
        return not any(lower.open_characters() for lower in self._sources_of_oldforms())

    def _new(self, lifts: bool) -> list[Newform]:
        """The newforms that are lifts, or those that are not. They are found again once more has been proved."""
        ledger = self._ledger

        def state() -> object:
            if lifts:
                return None
            return dict(ledger.reasons), dict(ledger.verdicts), ledger.restriction.dimensions()

        if lifts not in self._newforms or self._newforms[lifts][0] != state():
            found = find_newforms(ledger, self._symmetries, lifts)
            self._newforms[lifts] = state(), found
        return self._newforms[lifts][1]

    def newforms(  # type: ignore[override]
        self, lifts: bool | str = True, proof: bool | None = None, names: str = "a"
    ) -> NewformList:
        """Return one newform for each Galois orbit, as a list that prints as a table.

        The nonlifts come first. Each kind is ordered by the degree of the Hecke field, then by the Atkin-Lehner signs
        with `+` first, then by the traces and characteristic polynomials of the first eigenvalues.

        INPUT:

        - ``lifts`` -- (default: ``True``) whether to include the Gritsenko lifts
        - ``proof`` -- see :class:`.FormSpace`
        - ``names`` -- (default: ``"a"``) the name of the generator of a Hecke field. As in Sage, it may come first.

        OUTPUT: a :class:`.NewformList`

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(3, 97).newforms()
            Space of paramodular cusp forms of weight 3 and level 97: 2 Galois orbits of newforms.
            Dimension 13, proved: 11 from lifts (0 old), 2 from nonlifts (0 old).
               kind     degree  W(97)  tr T(2)  tr T(3)  status
            0  nonlift  2       -      -9       -4       proved
            1  lift     11      -      55       120      proved
            [0] From Gritsenko lifts and Borcherds products; proved: by its construction. Its field has a^2 - a - 1 = 0.
        """
        # A truth value in quotes is a slip, and no name.
        if isinstance(lifts, str) and lifts.lower() not in ("true", "false", "yes", "no"):
            return self.newforms(True, proof, lifts)
        lifts = flag(lifts, "lifts")
        names = generator_name(names)
        effort = self._checked_effort(proof)
        ledger = self._settled(effort)
        for lower in self._sources_of_oldforms():
            space_of(lower, BOTH)._settled(effort)
        forms = renamed(self._new(False) + (self._new(True) if lifts else []), names)
        lift_dimension = ledger.lift_dimension() if 1 in self._symmetries else 0
        return NewformList(self, forms, ledger.bounds(self._symmetries), lift_dimension, lifts, self._knows_oldforms())

    def document(self, **more: object) -> str:
        """Return the :doc:`document </files>` of all cusp forms of this weight and level, with ``more`` keys.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: '"note": 1' in ParamodularCuspForms(2, 37).document(note=int(1))
            True
        """
        return space_json(self._ledger, **more)


class WholeCuspSpace(CuspSpace):
    r"""The space `S_k(K(N))`; see :func:`ParamodularCuspForms`.

    EXAMPLES::

        sage: from sage_borcherds import ParamodularCuspForms
        sage: latex(ParamodularCuspForms(2, 277))
        \mathcal{S}_{2}(\mathrm{K}(277))
    """

    def _text_formats(self) -> dict[str, Callable[[], str]]:
        return {".json": self.to_json}

    def to_json(self) -> str:
        """Return what has been proved so far as a :doc:`document </files>`, which :func:`.load_space` reads.

        ``save("name.json")`` writes it to a file.

        EXAMPLES::

            sage: import json
            sage: from sage_borcherds import ParamodularCuspForms
            sage: json.loads(ParamodularCuspForms(20, 1).to_json())["bounds"]
            [3, 3]
        """
        return self.document()

    def settle(self, proof: bool | None = None, formula: bool = True) -> None:
        """Prove as much of this space and of its lower levels as can be, and raise no error if something stays open.

        After Ctrl-C, all that was proved is kept.

        INPUT:

        - ``proof`` -- (default: that of Sage's arithmetic) if false, only the quick attempts are made
        - ``formula`` -- (default: ``True``) if false, whatever rests on the dimension formula is
          :ref:`proved again without it <without-formula>`. Where that fails the first proof stays, and
          :meth:`uses_formula` says so.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: S = ParamodularCuspForms(2, 295)
            sage: S.settle()
            sage: S.dimension_bounds(quick=True)
            (7, 7)
        """
        formula = flag(formula, "formula")
        effort = effort_for(True if proof is None and not formula else proof)
        if not formula and effort < Effort.PROVE:
            raise ValueError("doing without the dimension formula needs the long proofs")
        for ledger in [*self._sources_of_oldforms(), self._ledger]:
            ledger.settle(effort)
        if not formula:
            trust.avoid_formula(self._ledger)

    def uses_formula(self) -> bool:
        """Return whether anything that is proved by now of this space rests on the :ref:`dimension formula <formula>`.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: S = ParamodularCuspForms(4, 47)
            sage: S.uses_formula()
            True
            sage: S.settle(formula=False)
            sage: S.uses_formula()
            False
        """
        return trust.uses_formula(self._ledger)

    def is_settled(self) -> bool:
        """Return whether all solutions are proved by now to be forms, here and at the levels that give oldforms.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(3, 61).is_settled(), ParamodularCuspForms(2, 709).is_settled()
            (True, False)
        """
        return not self._ledger.open_characters() and self._knows_oldforms()

    def summary(self) -> str:
        """Return a table of the dimensions of the space and its parts, as far as they have been proved.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: print(ParamodularCuspForms(2, 691).summary())
            Space of paramodular cusp forms of weight 2 and level 691
            dimension      24 to 25
            symmetric      24 to 25
            antisymmetric  0
            lifts          24
            old            0
            new            24 to 25
            The bounds are proved. Where they differ, the upper one is the conjectural dimension.
        """
        parts = {
            "dimension": self,
            "symmetric": self.symmetric_subspace(),
            "antisymmetric": self.antisymmetric_subspace(),
            "lifts": self.lift_subspace(),
            "old": self.old_subspace(),
            "new": self.new_subspace(),
        }
        bounds = {name: part.dimension_bounds(quick=True) for name, part in parts.items()}
        lines = [f"{name:<15}{low}" + (f" to {high}" if low < high else "") for name, (low, high) in bounds.items()]
        if all(low == high for low, high in bounds.values()):
            lines.append("All dimensions are proved.")
        else:
            lines.append("The bounds are proved. Where they differ, the upper one is the conjectural dimension.")
            lines += [f"No proof of existence: {v.text}." for v in self._ledger.verdicts.values() if not v.proved]
        lines += [f"No proof without the dimension formula: {text}." for text in trust.obstacles(self._ledger)]
        return "\n".join([repr(self), *lines])

    def symmetric_subspace(self) -> CuspSpace:
        """Return the forms with ``f[m, r, n] == f[n, r, m]``, whose Fricke eigenvalue is `(-1)^k`.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(9, 16).symmetric_subspace().dimension()
            15
        """
        return space_of(self._ledger, (1,))

    def antisymmetric_subspace(self) -> CuspSpace:
        """Return the forms with ``f[m, r, n] == -f[n, r, m]``.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(9, 16).antisymmetric_subspace().dimension()
            1
        """
        return space_of(self._ledger, (-1,))

    @cached_method
    def lift_subspace(self) -> LiftSpace:
        """Return the Gritsenko lifts.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(2, 997).lift_subspace().dimension()
            38
        """
        return LiftSpace(self, self._ledger)

    @cached_method
    def old_subspace(self) -> OldSpace:
        """Return the span of all forms that are raised from a lower level, lifts among them.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(20, 2).old_subspace().dimension()
            4
        """
        return OldSpace(self, self._ledger)

    @cached_method
    def new_subspace(self) -> NewSpace:
        """Return the span of the newforms and their conjugates, the complement of the old subspace.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(20, 2).new_subspace().dimension()
            3
        """
        return NewSpace(self, self._ledger)

    def cuspidal_subspace(self) -> WholeCuspSpace:
        """Return the space itself.

        EXAMPLES::

            sage: from sage_borcherds import ParamodularCuspForms
            sage: ParamodularCuspForms(2, 277).cuspidal_subspace() is ParamodularCuspForms(2, 277)
            True
        """
        return self


@weak_cached_function
def _space(ledger: Ledger, symmetries: tuple[int, ...]) -> SolutionSpace:
    if not ledger.cusp:
        return SolutionSpace(ledger, symmetries)
    return (WholeCuspSpace if symmetries == BOTH else CuspSpace)(ledger, symmetries)


def space_of(ledger: Ledger, symmetries: tuple[int, ...]) -> SolutionSpace:
    """Return the one space of a ledger and some symmetries.

    EXAMPLES::

        sage: from sage_borcherds.spaces.cusp_forms import space_of
        sage: from sage_borcherds.spaces.ledger import ledger_of
        sage: space_of(ledger_of(12, 1, cusp=False), (1, -1)).dimension()
        3
    """
    # Pickles name this function, and Sage cannot unpickle a weakly cached one.
    return _space(ledger, symmetries)


def all_forms(weight: int, level: int) -> SolutionSpace:
    """Return the space of all forms of a positive weight, which :class:`.ParamodularForms` asks for its basis.

    EXAMPLES::

        sage: from sage_borcherds.spaces.cusp_forms import all_forms
        sage: all_forms(24, 1).dimension()
        8
    """
    return space_of(ledger_of(*space_weight_and_level(weight, level), cusp=False), BOTH)


def ParamodularCuspForms(weight: int, level: int) -> WholeCuspSpace:
    r"""Return the space `S_k(K(N))` of paramodular cusp forms over `\QQ`. It remembers what it has computed.

    INPUT:

    - ``weight``, ``level`` -- positive integers with `k \le 200`, `N \le 5000` and `(2k - 3) k N^{3/2} \le 800{,}000`

    ALGORITHM:

    Jacobi restriction gives an upper bound for the dimension. A lower one comes from constructed forms, the dimension
    formula, or a proof of existence. See :doc:`/spaces`.

    EXAMPLES::

        sage: from sage_borcherds import ParamodularCuspForms
        sage: S = ParamodularCuspForms(2, 277)
        sage: S.dimension()
        11
        sage: f, = S.newforms(lifts=False)
        sage: f.euler_factor(2)
        4*x^4 + 4*x^3 + 4*x^2 + 2*x + 1
    """
    return space_of(ledger_of(*space_weight_and_level(weight, level)), BOTH)
