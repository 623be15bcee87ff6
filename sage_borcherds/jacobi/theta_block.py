r"""
Theta blocks

A theta block is `\eta^{\varphi(0)} \prod_{r \ge 1} (\vartheta_r/\eta)^{\varphi(r)}`, written as in Poor,
Shurman and Yuen with `r^e` for each factor. The theory is due to Gritsenko, Skoruppa and Zagier.

EXAMPLES::

    sage: from sage_borcherds import ThetaBlock
    sage: b = ThetaBlock("0^4 1^2 2^2 3^2 4 5 14 17"); b
    0^4 1^2 2^2 3^2 4^1 5^1 14^1 17^1
    sage: b.weight(), b.index(), b.q_order(), b.is_cuspidal()
    (2, 277, 1, True)
    sage: phi = b.jacobi_form()
    sage: phi[1, 26], phi[2, 47]
    (1, 0)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from math import prod
from typing import TYPE_CHECKING, TypeAlias

import numpy
from sage.arith.misc import divisors, moebius
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.element import Vector
from sage.structure.sage_object import SageObject

from ..forms.character import Character, Number, sage_number
from ..forms.graded import GradedForm
from ..series.fractional import FractionalSeries
from ..series.laurent import FourierSeries, FourierSeriesRing
from ..support.arguments import MAX_INDEX, flag, integer, shown
from ..support.files import SavedByName
from ..support.plots import new_axes
from ..support.theta_text import MAX_TEXT, read_exponents
from .blocks import times_block
from .expansion import Expansion, eisenstein

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .form import JacobiForm

# What describes a theta block: text, a list of the bases with repetition, or a dictionary of the exponents.
BlockData: TypeAlias = "ThetaBlock | str | Sequence[int] | Vector | Mapping[int, int]"

# The largest sum of |phi(r)|. The limit on the sum of r^2 |phi(r)| leaves room for cancellation.
MAX_FACTORS = 100_000
_MAX_SQUARES = 20 * MAX_INDEX
# A hash puts this number for the square root of zeta, modulo a prime at which its order is past every base.
HASH_POINT, HASH_PRIME = 37, 2**61 - 1


def _read(data: object) -> dict[int, int]:
    """The exponents in any accepted description."""
    if isinstance(data, ThetaBlock):
        return dict(data._exponents)
    if isinstance(data, str):
        return read_exponents(data)
    data = data.list() if hasattr(data, "dot_product") else data  # type: ignore[attr-defined]
    if isinstance(data, bytes) or not isinstance(data, Collection):
        raise TypeError(f"a theta block is given as text, a list or a dictionary, not {shown(data)}")
    if len(data) > MAX_TEXT:
        raise ValueError(f"a theta block is limited to {MAX_TEXT} listed factors")
    if isinstance(data, Mapping):
        return {integer(r, "a base", 0, _MAX_SQUARES): integer(e, "an exponent") for r, e in data.items()}
    return dict(Counter(integer(r, "a listed factor", 1, _MAX_SQUARES) for r in data))


class ThetaBlock(SavedByName, SageObject):
    r"""A theta block, with or without denominator.

    INPUT:

    - ``data`` -- text such as ``"0^4 1^2 2^-1 3"`` (see :ref:`notation`); a list of the `r`, with repetition;
      or a dictionary of the exponents `\varphi(r)`. The base 0 stands for `\eta`.
    - ``weight`` -- (optional) the weight `k`, which gives the factor `\eta^{2k}`. With neither this nor a
      base 0 the weight is 0.

    EXAMPLES::

        sage: from sage_borcherds import ThetaBlock
        sage: ThetaBlock([1, 1], weight=10) == ThetaBlock("0^20 1^2") == ThetaBlock({0: 20, 1: 2})
        True
        sage: ThetaBlock("0^4 1^3 8") / ThetaBlock("0^4 1 4")
        1^2 4^-1 8^1
        sage: ThetaBlock("0^4 1^2", weight=3)
        Traceback (most recent call last):
        ...
        ValueError: the weight 3 contradicts the factor 0^4, which gives weight 2
    """

    def __init__(self, data: BlockData, weight: Number | None = None) -> None:
        exponents = _read(data)
        if weight is None and isinstance(data, str) and not exponents:
            raise ValueError("the text of the theta block is empty")
        if weight is not None:
            if isinstance(weight, bool | str) or 2 * weight not in ZZ:
                raise ValueError(f"the weight must be an integer or half of one, not {shown(weight)}")
            if exponents.setdefault(0, int(2 * weight)) != 2 * weight:
                raise ValueError(
                    f"the weight {shown(weight)} contradicts the factor 0^{exponents[0]}, "
                    f"which gives weight {QQ((exponents[0], 2))}"
                )
        if sum(map(abs, exponents.values())) > MAX_FACTORS:
            raise ValueError(f"the exponents of a theta block are limited to a total of {MAX_FACTORS}")
        if sum(r * r * abs(e) for r, e in exponents.items()) > _MAX_SQUARES:
            raise ValueError(f"a theta block is limited to a sum of r^2 |phi(r)| of {_MAX_SQUARES}")
        self._exponents = {r: e for r, e in sorted(exponents.items()) if e}
        self._thetas = {r: e for r, e in self._exponents.items() if r}

    @staticmethod
    def from_atoms(data: BlockData, weight: Number | None = None) -> ThetaBlock:
        r"""Return the block with the given multiplicities `\nu(r)` of atoms, written like exponents.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock.from_atoms({6: 1})
            1^1 2^-1 3^-1 6^1
        """
        atoms = ThetaBlock(data, weight)
        exponents = Counter({0: atoms.phi(0)})
        for r, e in atoms._thetas.items():
            for s in divisors(r):
                exponents[s] += moebius(r // s) * e
        return ThetaBlock(exponents)

    def notation(self, eta: bool = True) -> str:
        r"""Return the block as text, with the power of `\eta` or without.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^18 1^-5 2^7 3").notation(eta=False)
            '1^-5 2^7 3^1'
        """
        return " ".join(f"{r}^{e}" for r, e in (self._exponents if flag(eta, "eta") else self._thetas).items())

    def _repr_(self) -> str:
        return self.notation() or "0^0"

    def _latex_(self) -> str:
        return r"\,".join(f"{r}^{{{e}}}" for r, e in self._exponents.items()) or "0^{0}"

    def __reduce__(self) -> tuple[type, tuple[dict[int, int]]]:
        return ThetaBlock, (self._exponents,)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ThetaBlock):
            return self._exponents == other._exponents
        if not isinstance(other, GradedForm) or self._poles:
            return False
        grade = other.parent().grade()
        return bool(
            (grade["weight"], grade.get("index")) == (self.weight(), self.index()) and self.jacobi_form() == other
        )

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """That of the equal Jacobi form: twice the weight and the index, and a value of the leading coefficient."""
        value = 1
        for r, e in self._thetas.items():
            factor = pow(HASH_POINT, r, HASH_PRIME) - pow(HASH_POINT, -r, HASH_PRIME)
            value = value * pow(factor, e, HASH_PRIME) % HASH_PRIME
        twice_index = sum(r * r * e for r, e in self._thetas.items())
        return hash((self._exponents.get(0, 0), twice_index, value))

    def _interface_init_(self, interface: object = None) -> str:
        # By default PARI and others would read the text 0^24 as a number.
        raise TypeError("a theta block has no meaning in another system; convert its exponents()")

    def __lt__(self, other: ThetaBlock) -> bool:
        return self._sort_key < other._sort_key if isinstance(other, ThetaBlock) else NotImplemented

    @cached_property
    def _sort_key(self) -> tuple[bool, list[tuple[int, int]], int]:
        return self.has_denominator(), sorted(self._thetas.items(), reverse=True), self.phi(0)

    def __mul__(self, other: ThetaBlock) -> ThetaBlock:
        if not isinstance(other, ThetaBlock):
            return NotImplemented
        return ThetaBlock({r: self.phi(r) + other.phi(r) for r in self._exponents | other._exponents})

    def __pow__(self, exponent: int) -> ThetaBlock:
        return ThetaBlock({r: e * integer(exponent, "the exponent") for r, e in self._exponents.items()})

    def __truediv__(self, other: ThetaBlock) -> ThetaBlock:
        return self * other**-1 if isinstance(other, ThetaBlock) else NotImplemented

    def phi(self, r: int) -> int:
        r"""Return the exponent `\varphi(r)`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^18 1^-5 2^7 3").phi(-2)
            7
        """
        return ZZ(self._exponents.get(abs(integer(r, "a base")), 0))

    def nu(self, r: int) -> int:
        r"""Return the multiplicity `\nu(r)` of the `r`-th atom, the order at primitive `r`-torsion points.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^18 1^-5 2^7 3").nu(1)
            3
        """
        r = integer(r, "a base")
        return ZZ(sum(e for s, e in self._thetas.items() if s % r == 0)) if r else self.phi(0)

    def exponents(self) -> dict[int, int]:
        r"""Return the nonzero `\varphi(r)`, `r \ge 0`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock([2, 2], weight=46).exponents()
            {0: 92, 2: 2}
        """
        return dict(self._exponents)

    def atoms(self) -> dict[int, int]:
        r"""Return the nonzero `\nu(r)`, `r \ge 0`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock([2, 2], weight=46).atoms()
            {0: 92, 1: 2, 2: 2}
        """
        bases = sorted({0}.union(int(s) for r in self._thetas for s in divisors(r)))
        return {r: int(e) for r in bases if (e := self.nu(r))}

    def weight(self) -> Integer | Rational:
        """Return the weight, an integer or half of one.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^1 1^1").weight()
            1/2
        """
        return sage_number(QQ((self.phi(0), 2)))

    def index(self) -> Integer | Rational:
        """Return the index, an integer or half of one.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^18 1^-5 2^7 3").index()
            16
        """
        return sage_number(QQ((sum(r * r * e for r, e in self._thetas.items()), 2)))

    def q_order(self) -> Integer | Rational:
        """Return the least exponent `A` of `q`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^1 1^1").q_order()
            1/8
        """
        return sage_number(QQ((self.phi(0) + 2 * self.nu(1), 24)))

    def character(self) -> Character:
        r"""Return the character `v_\eta^{24A} v_H^{2m}`, for the `q`-order `A` and the index `m`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^2 1^2 2").character()
            v_eta^8
        """
        return Character.of_index(ZZ(24 * self.q_order()), self.index())

    def has_denominator(self) -> bool:
        r"""Return whether some `\varphi(r)`, `r \ge 1`, is negative.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^18 1^-5 2^7 3").has_denominator()
            True
        """
        return any(e < 0 for e in self._thetas.values())

    def is_weakly_holomorphic(self) -> bool:
        r"""Return whether the block has no pole on `\mathcal{H} \times \CC`: all `\nu(r) \ge 0`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("1^-1 2").is_weakly_holomorphic(), ThetaBlock("1 2^-1").is_weakly_holomorphic()
            (True, False)
        """
        return not self._poles

    @cached_property
    def _poles(self) -> list[int]:
        return [r for r, e in self.atoms().items() if r and e < 0]

    def is_basic(self) -> bool:
        """Return whether the block is a weakly holomorphic Jacobi form with no character.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^-4 1^2").is_basic(), ThetaBlock("0^1 1^1").is_basic()
            (True, False)
        """
        return not self._poles and self._character() is None

    def _character(self) -> str | None:
        """What gives the block a character, if it has one."""
        numbers = {"weight": self.weight(), "index": self.index(), "q-order": self.q_order()}
        return next((f"its {name} is {x}" for name, x in numbers.items() if x not in ZZ), None)

    def is_holomorphic(self) -> bool:
        """Return whether the block is a holomorphic Jacobi form, perhaps with a character.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^8 1^8").is_holomorphic(), ThetaBlock("0^-4 1^2").is_holomorphic()
            (True, False)
        """
        return not self._poles and self.Ord() >= 0

    def is_cuspidal(self) -> bool:
        """Return whether the block is a Jacobi cusp form, perhaps with a character.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^8 1^8").is_cuspidal(), ThetaBlock("0^20 1^2").is_cuspidal()
            (False, True)
        """
        return not self._poles and self.Ord() > 0

    def ord(self, x: Number) -> Rational:
        r"""Return the valuation `k/12 + \sum_r \varphi(r) \bar{B}_2(rx)/2` at a rational number.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: b = ThetaBlock("0^20 1^2")
            sage: b.ord(0), b.ord(1/2)
            (1, 3/4)
        """
        if isinstance(x, str):
            raise TypeError("the valuation is taken at a rational number, not at text")
        return self._valuation(int(QQ(x).numerator()), int(QQ(x).denominator()))

    def _valuation(self, a: int, b: int) -> Rational:
        total = sum(e * (r * a % b) * (r * a % b - b) for r, e in self._thetas.items())
        return self._order + QQ((total, 2 * b * b))

    @cached_property
    def _order(self) -> Rational:
        return QQ(self.q_order())

    def Ord(self) -> Rational:
        """Return the minimum of the valuation, which is the least depth of a term.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^4 1^2 2^2 3^2 4 5 14 17").Ord()
            3/277
        """
        return self._minimum

    @cached_property
    def _minimum(self) -> Rational:
        # The valuation is made of parabolas with vertices at r/2m, r in m + Z. Without poles, no corner
        # between two of them is a minimum.
        twice = int(2 * self.index())
        values = []
        if twice > 0:
            period = 2 * twice
            fits = sum(map(abs, self._thetas.values())) * period**2 < 2**63
            vertices = numpy.arange(twice % 2, twice + 1, 2, dtype=numpy.int64 if fits else object)
            residues = ((e, r % period * vertices % period) for r, e in self._thetas.items())
            totals = sum(e * j * (j - period) for e, j in residues)
            values.append(self._order + QQ((int(numpy.min(totals)), 2 * period**2)))
        return min(values + (self._corner_values() if self._poles or not values else []))

    def _corner_values(self) -> list[Rational]:
        corners = [(0, 1)] + [(j, r) for r in self._thetas for j in range(1, r // 2 + 1)]
        return [self._valuation(a, b) for a, b in corners]

    def largest_valuation(self) -> Rational:
        """Return the maximum of the valuation, for a block without poles.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^20 1^2").largest_valuation()
            1
        """
        self.require_no_poles()
        return max(self._corner_values())

    def require_no_poles(self) -> None:
        """Raise an error that says where the block has poles, if it has any.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("1 2^-1").require_no_poles()
            Traceback (most recent call last):
            ...
            ValueError: the theta block 1^1 2^-1 has poles at the points of order 2
        """
        if self._poles:
            raise ValueError(f"the theta block {self} has poles at the points of order {self._poles[0]}")

    def _require(self, basic: bool = True) -> None:
        self.require_no_poles()
        if basic and self._character():
            hint = "" if self.phi(0) else " (it has weight 0: was weight= or the factor 0^(2k) left out?)"
            raise ValueError(f"the theta block {self} has a character: {self._character()}{hint}")

    def baby_block(self) -> LaurentPolynomial | FractionalSeries:
        r"""Return the leading coefficient `b(\zeta) = \prod_r (\zeta^{r/2} - \zeta^{-r/2})^{\varphi(r)}`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("1^-1 2 3").baby_block()
            -zeta^-2 - zeta^-1 + zeta + zeta^2
            sage: ThetaBlock("1").baby_block()
            -zeta^(-1/2) + zeta^(1/2)
        """
        self.require_no_poles()
        if self.index() not in ZZ:
            return self.jacobi_form()[self.q_order()]
        ring = FourierSeriesRing(ZZ).base_ring()
        x = ring.polynomial_ring()
        baby = prod((x.cyclotomic_polynomial(r) ** e for r, e in self.atoms().items() if r), start=x.one())
        return ring(baby).shift(-baby.degree() // 2)

    def germ(self) -> LaurentPolynomial:
        r"""Return the germ `G(\zeta) = \sum_{r \in \ZZ} \varphi(r) \zeta^r`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^20 1^2").germ()
            2*zeta^-1 + 20 + 2*zeta
        """
        return FourierSeriesRing(ZZ).base_ring()({s: e for r, e in self._exponents.items() for s in (r, -r)})

    @cached_property
    def _expansion(self) -> Expansion:
        self.require_no_poles()
        return times_block(eisenstein(0), self._exponents, self.Ord())

    def expansion(self) -> Expansion:
        """Return the :class:`~sage_borcherds.jacobi.expansion.Expansion` of a theta block without poles.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^20 1^2").expansion().coefficient(1, 0)
            -2
        """
        return self._expansion

    def jacobi_form(self) -> JacobiForm:
        """Return a theta block without poles as a Jacobi form, in the smallest space that holds it.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^20 1^2").jacobi_form().parent()
            Space of Jacobi cusp forms of weight 10 and index 1
            sage: ThetaBlock("0^1 1").jacobi_form()
            Jacobi form of weight 1/2 and index 1/2 with character v_eta^3*v_H: 0^1 1^1
        """
        from .space import form_of

        return form_of(self._expansion, str(self))

    def q_expansion(self, precision: Number = 3) -> FourierSeries | FractionalSeries:
        """Return the expansion of a theta block without poles below a power of `q`.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^20 1^2").q_expansion(2)
            (zeta^-1 - 2 + zeta)*q + O(q^2)
            sage: ThetaBlock("0^1").q_expansion(3)
            q^(1/24) - q^(25/24) - q^(49/24) + O(q^(73/24))
        """
        return self.jacobi_form().q_expansion(precision).change_ring(ZZ)

    def has_V2_quotient(self) -> bool:
        r"""Return whether `(\phi|V_2)/\phi` is weakly holomorphic, for a basic theta block `\phi`.

        That is so when `\nu(r) \ge \nu(2r)` for all `r` (Poor, Shurman and Yuen, Theorem 4.2).

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: [ThetaBlock(b, weight=9).has_V2_quotient() for b in ("1^-1 2^2 3 4", "1^11 2^3 3")]
            [True, True]
            sage: ThetaBlock("1^-5 2^7 3", weight=9).has_V2_quotient()
            False
        """
        self._require()
        return all(self.nu(r // 2) >= e for r, e in self.atoms().items() if r and r % 2 == 0)

    def plot(self, **options: object) -> Figure:
        """Return a Matplotlib figure of the valuation function; ``options`` go to its ``plot``.

        EXAMPLES::

            sage: from sage_borcherds import ThetaBlock
            sage: ThetaBlock("0^4 1^2 2^2 3^2 4 5 14 17").plot()
            <Figure size 640x400 with 1 Axes>
        """
        axes = new_axes(f"${self._latex_()}$", "$x$", r"ord$(\phi; x)$")
        steps = range(2521)
        axes.plot([j / 2520 for j in steps], [float(self._valuation(j, 2520)) for j in steps], **options)
        axes.axhline(0, color="black", linewidth=0.6)
        return axes.figure
