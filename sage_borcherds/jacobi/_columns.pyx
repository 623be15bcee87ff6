# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""One coefficient of the lifts of many Manin symbols, in one pass over the binary forms of its discriminant.

A form [a, b, c] with a > 0 > c counts for the symbol (x : 1) at the residue s if
a x + (b + s)/2 and x (b - s)/2 + c vanish modulo the index. The forms fall into runs, on which the lesser of a and -c
is fixed. Along a run the symbols that are named move along a line in equal steps, so they are read from an interval.
The manual derives this under "Runs of forms". If the symbols are few, it is faster to let each of them name its forms.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport log2, sqrt
from libc.stdlib cimport calloc, free

from array import array
from functools import lru_cache
from math import comb, gcd, isqrt

from ._roots import Roots

ctypedef long long i64
ctypedef unsigned long long u64
ctypedef unsigned int u32
ctypedef unsigned short u16

cdef extern from *:
    """
    /* x mod m by one multiplication, for x < 2^40 and m < 2^23. The inverse is 2^64 / m, rounded up. */
    static inline unsigned int quick_mod(unsigned long long x, unsigned long long inverse, unsigned int m)
    { return (unsigned int)(((unsigned __int128)(inverse * x) * m) >> 64); }
    """
    u32 quick_mod(u64 x, u64 inverse, u32 m) nogil
    # Cython takes this for a 64-bit type, so it must not occur in a conditional expression.
    ctypedef long long i128 "__int128"

cdef enum:
    MOST_TERMS = 16

LARGEST_PRODUCT = 1 << 28
# A pass over all runs costs about as much as finding the forms of so many points.
FEW_POINTS = 6

_roots = Roots()


@lru_cache(maxsize=32)
def _inverses(i64 m):
    """For each a modulo m, first g = gcd(a, m) and then the inverse of a/g modulo m/g."""
    result = array("I", [0]) * (2 * m)
    cdef u32[::1] table = result
    cdef i64 a, g, h, u, v, step
    for a in range(m):
        g, h, u, v = m, a, 0, 1
        while h:
            step = g // h
            g, h, u, v = h, g - step * h, v, u - step * v
        table[2 * a], table[2 * a + 1] = g, (u % (m // g) + m // g) % (m // g)
    return result


cdef inline i64 mod(i64 x, i64 m) noexcept:
    x %= m
    return x + m if x < 0 else x


cdef inline object to_python(i128 x):
    if x == <i128><i64>x:
        return <i64>x
    return (<object><i64>(x >> 64) << 64) + <object><unsigned long long>x


@cython.final
cdef class Line:
    """Residues y modulo a number, in the order of the cycles of y -> y + step, and the entries that listen at them."""

    cdef i64 modulus, step, length
    # A multiple of the modulus that makes a number above -2^29 positive.
    cdef i64 lift
    cdef u64 reciprocal
    cdef const u32[::1] inverses
    # The place of each residue, and how many listeners come before each place.
    cdef int[::1] places, before
    # The place and the entry of each listener, in order, and -1 if it hears [a, b, c] as [-c, -b, -a], or else 1.
    cdef int[::1] seats, entries, signs
    # In weight 2, the sum of each listener less that of the one before it.
    cdef i64[::1] changes

    def __init__(self, i64 modulus, i64 step, list listeners):
        cdef i64 place
        self.modulus, self.step, self.length = modulus, step, modulus // gcd(modulus, step)
        self.inverses, self.reciprocal = _inverses(modulus), <u64>-1 // <u64>modulus + 1
        self.lift = ((1 << 29) // modulus + 1) * modulus
        self.places, self.before = array("i", [0]) * modulus, array("i", [0]) * (modulus + 1)
        for place in range(modulus):
            self.places[(place // self.length + place % self.length * step) % modulus] = place
        ordered = sorted([(self.places[<i64>y], entry, sign) for y, entry, sign in listeners])
        self.seats, self.entries, self.signs = (array("i", [item[j] for item in ordered] + [0]) for j in range(3))
        self.changes = array("q", [0]) * (len(ordered) + 1)
        for place, _, _ in ordered:
            self.before[place + 1] += 1
        for place in range(modulus):
            self.before[place + 1] += self.before[place]

    cdef inline u32 residue(self, i64 x) noexcept:
        return quick_mod(x + self.lift, self.reciprocal, self.modulus)


# So many forms with the character chi and one a < -c. They begin with [a, b, c], and b moves by 2a.
ctypedef struct Run:
    i64 a, b, c, count, chi


@cython.final
cdef class ConeColumns:
    """The sums over a > 0 > c for some symbols (x, e) of one index, weight and negative discriminant.

    ``legendre`` holds for each prime factor p of the discriminant the values 1 + (x/p). The sum of a symbol is
    multiplied by its entry of ``scales``.
    """

    cdef i64 m, twist, degree, count, primes
    cdef list legendre, weights, scales, points
    # The line of all residues, and for each gcd(x, m) > 1 that of the runs with fixed c, once they are needed.
    cdef Line whole
    cdef list strata
    cdef const unsigned char *tables[16]
    cdef u32 moduli[16]
    cdef const u32[::1] inverses
    # Symbol j listens at x as the entry 2j and at -x as 2j + 1. The entries of a point are a linked list.
    cdef int[::1] first, following, excess
    cdef i64[::1] factors
    # The sums of the residues in hand. Symbols of an excess up to ``narrow`` fit in 128 bits.
    cdef i128 *sums
    cdef list wide
    cdef i64 narrow
    # The scales modulo the prime that was last asked for.
    cdef i64 prime
    cdef i64[::1] small_scales

    def __init__(self, i64 index, i64 weight, i64 twist, legendre, symbols, scales):
        cdef i64 j, e, entry, point, n = weight - 2
        self.m, self.twist, self.degree, self.count = index, abs(twist), n, len(symbols)
        self.legendre, self.primes, self.scales = list(legendre), len(legendre), list(scales)
        for j in range(self.primes):
            self.tables[j], self.moduli[j] = <bytes>self.legendre[j], len(self.legendre[j])
        self.inverses, self.prime = _inverses(index), -1
        self.first = array("i", [-1]) * index
        self.following = array("i", [-1]) * (2 * self.count + 1)
        self.excess = array("i", [0]) * (self.count + 1)
        for j, (x, e) in enumerate(symbols):
            self.excess[j] = e
            for entry, point in ((2 * j, x % <object>index), (2 * j + 1, -x % <object>index)):
                self.following[entry], self.first[point] = self.first[point], entry
        self.points = [point for point in range(index) if self.first[point] >= 0]
        self.weights = [
            [comb(n, e + 2 * j) * comb(e + 2 * j, j) for j in range((n - e) // 2 + 1)] for e in range(n + 1)
        ]
        self.factors = array("q", [0]) * ((n + 1) * MOST_TERMS)
        if n < 2 * MOST_TERMS:
            for e in range(n + 1):
                for j in range(len(self.weights[e])):
                    self.factors[e * MOST_TERMS + j] = self.weights[e][j]

    cdef int make_lines(self) except -1:
        cdef i64 x
        listeners, strata = [], {}
        for x in self.points:
            entry = self.first[x]
            while entry >= 0:
                listeners.append((x, entry, 1))
                strata.setdefault(self.inverses[2 * x], []).append((self.inverses[2 * x + 1], entry, -1))
                entry = self.following[entry]
        # For a unit x, the congruences of [-c, -b, -a] for 1/x are those of [a, b, c] for x.
        listeners += strata.pop(1, [])
        self.strata = [Line(self.m // common, common, strata[common]) for common in sorted(strata)]
        self.whole = Line(self.m, 1, listeners)
        return 0

    cdef inline i64 character(self, int a, int c) noexcept:
        cdef int chi = 1, i, rest
        for i in range(self.primes):
            rest = <u32>a % self.moduli[i]
            chi *= self.tables[i][rest if rest else mod(c, self.moduli[i])] - 1
        return chi

    cdef int add_term(self, i64 start, int entry, i64 chi, i64 a, i64 b, i64 c) except -1:
        # Add one form to one symbol.
        cdef i64 e = self.excess[entry >> 1], sign = -chi if entry & e & 1 else chi
        cdef i64 terms = (self.degree - e) // 2 + 1, i
        cdef i128 value, power
        if e <= self.narrow:
            value, power = 0, sign
            for i in range(terms):
                value = value * (b * b) + self.factors[e * MOST_TERMS + i] * power
                if i + 1 < terms:
                    power *= a * c
            for i in range(e):
                value *= a
            if (self.degree - e) & 1:
                value *= b
            self.sums[start + (entry >> 1)] += value
        else:
            total, term = 0, sign * (b if (self.degree - e) & 1 else 1) * <object>a ** <object>e
            for weight in self.weights[e]:
                total = total * (b * b) + weight * term
                term *= a * c
            self.wide[start + (entry >> 1)] += total
        return 0

    cdef int add_form(self, i64 start, int entry, i64 a, i64 b, i64 c) except -1:
        # Add one form to all symbols of a point.
        cdef i64 chi = self.character(a, c)
        while chi and entry >= 0:
            self.add_term(start, entry, chi, a, b, c)
            entry = self.following[entry]
        return 0

    cdef inline int add_interval(self, i64 start, Line line, i64 first, i64 end, i64 origin, Run run) except -1:
        # Add to some listeners the forms of a run, whose first form would name the place ``origin``.
        cdef i64 j, i, a, b, c, e, entry, sign
        cdef i64 terms[3]
        for j in range(first, end):
            i, entry, sign = origin - line.seats[j], line.entries[j], line.signs[j]
            b, c = sign * (run.b + 2 * run.a * i), run.c + (run.b + run.a * i) * i
            a, c = run.a if sign > 0 else -c, c if sign > 0 else -run.a
            if self.degree > 2:
                self.add_term(start, entry, sign * run.chi, a, b, c)
                continue
            # The weights 3 and 4 are most of the work, and need no loop and no branch.
            if self.degree == 1:
                terms[0], terms[1] = b, a
            else:
                terms[0], terms[1], terms[2] = b * b + 2 * a * c, 2 * a * b, a * a
            e = self.excess[entry >> 1]
            self.sums[start + (entry >> 1)] += (1 - 2 * (entry & e & 1)) * sign * run.chi * terms[e]
        return 0

    cdef inline int add_run(self, i64 start, Line line, i64 y, Run run) except -1:
        # Add a run whose forms name y, y - step, and so on, one turn of the cycle at a time.
        cdef i64 high = line.places[y] + 1, cycle = 0, done = 0, low
        if line.length < line.modulus:
            cycle = (high - 1) // line.length * line.length
        while done < run.count:
            low = max(cycle, high - (run.count - done))
            if self.degree:
                self.add_interval(start, line, line.before[low], line.before[high], done + high - 1, run)
            else:
                line.changes[line.before[low]] += run.chi
                line.changes[line.before[high]] -= run.chi
            done, high = done + high - low, cycle + line.length
        return 0

    cdef inline int add_solutions(self, i64 start, Line line, i64 slope, i64 u, i64 v, Run run) except -1:
        # Add a run from each y with slope y + u = vy + c = 0. The second follows if the slope is a unit.
        cdef i64 rest = line.residue(slope), target = line.residue(-u), common = line.inverses[2 * rest]
        cdef i64 y = quick_mod(target * line.inverses[2 * rest + 1], line.reciprocal, line.modulus), step
        if common == 1:
            return self.add_run(start, line, y, run)
        if <u32>target % <u32>common == 0:
            y, step = <u32>y // <u32>common, <u32>line.modulus // <u32>common
            v, rest = line.residue(v), line.residue(run.c)
            while y < line.modulus:
                if quick_mod(v * y + rest, line.reciprocal, line.modulus) == 0:
                    self.add_run(start, line, y, run)
                y += step
        return 0

    cdef inline int add_to_strata(self, i64 start, i64 s, i64 common, Run run) except -1:
        # Add the forms [-c, -b, -a] of a run to the points x whose gcd g > 1 with the index divides ``common``.
        cdef i64 plus = (run.b + s) // 2, minus = (run.b - s) // 2, j, g
        for j in range(len(self.strata)):
            g = (<Line>self.strata[j]).step
            if g > common:
                break
            if <u32>common % <u32>g == 0 and <int>minus % <int>g == 0:
                self.add_solutions(start, <Line>self.strata[j], run.a // g, plus, minus // g, run)
        return 0

    cdef int add_balanced(self, i64 start, i64 s, i64 a, i64 b) except -1:
        # Add the form [a, b, -a], which is in no run.
        cdef i64 m = self.m, common = self.inverses[2 * (a % m)], target = mod(-(b + s) // 2, m)
        cdef i64 x = target * self.inverses[2 * (a % m) + 1] % m // common
        while target % common == 0 and x < m:
            if ((b - s) // 2 * x - a) % m == 0:
                self.add_form(start, self.first[x], a, b, -a)
            x += m // common
        return 0

    cdef int add_runs(self, i64 start, int total, i64 s, int last, u32[::1] first, u16[::1] roots) except -1:
        # Add all forms at one residue. The lesser of a and -c is at most ``last``.
        cdef int a, bound, b, c, chi, common
        cdef u32 j
        for a in range(1, last + 1):
            if first[a] == first[a + 1]:
                continue
            bound = <int>sqrt(total - 4 * a * a)
            if bound * bound == total - 4 * a * a:
                self.add_balanced(start, s, a, bound)
                if bound:
                    self.add_balanced(start, s, a, -bound)
                bound -= 1
            chi, common = self.character(a, 0), self.inverses[2 * self.whole.residue(a)]
            for j in range(first[a], first[a + 1] if bound >= 0 else 0):
                b = (2 * roots[j] + (total & 1) + bound) % (2 * a) - bound
                if b > bound:
                    continue
                c = (b * b - total) // (4 * a)
                run = Run(a, b, c, (bound - b) // (2 * a) + 1, chi or self.character(a, c))
                if run.chi:
                    self.add_solutions(start, self.whole, a, (b + s) // 2, (b - s) // 2, run)
                    if common > 1:
                        self.add_to_strata(start, s, common, run)
        return 0

    cdef void add_changes(self, i64 start, Line line) noexcept:
        cdef i64 total = 0, j, count = len(line.entries) - 1
        for j in range(count):
            total += line.changes[j]
            self.sums[start + (line.entries[j] >> 1)] += line.signs[j] * total
            line.changes[j] = 0
        line.changes[count] = 0

    cdef int add_point(self, i64 start, i64 total, i64 s, i64 x, i64 root) except -1:
        # Add the forms of one point at one residue. The lesser of a and -c fixes b modulo a period, and |b| <= root.
        cdef i64 m = self.m, common = self.inverses[2 * x], period = 2 * m, step = 2 * x, b, least = 1
        cdef i64 offset = mod(root - s, period)
        cdef u32 product, other
        while 4 * least * least <= total:
            offset -= step
            offset += period * (offset < 0)
            b = offset - root
            while b <= root:
                product = (total - b * b) >> 2
                if product % <u32>least == 0:
                    other = product // <u32>least
                    if other >= least and ((b - s) // 2 * x - other) % m == 0:
                        self.add_form(start, self.first[x], least, b, -<i64>other)
                b += period
            least += 1
        period, step, least = 2 * (m // common), 2 * self.inverses[2 * x + 1], common
        offset = mod(root + s, period)
        while 4 * least * least <= total:
            offset += step
            offset -= period * (offset >= period)
            b = offset - root
            while b <= root:
                product = (total - b * b) >> 2
                if product % <u32>least == 0:
                    other = product // <u32>least
                    if other > least and (other * x + (b + s) // 2) % m == 0:
                        self.add_form(start, self.first[x], other, b, -least)
                b += period
            least += common
        return 0

    cdef int add_all_forms(self, i64 total, const i64[::1] residues) except -1:
        cdef i64 last = isqrt(total) // 2, i
        if self.whole is None:
            self.make_lines()
        first, roots = _roots.find(total, last)
        for i in range(len(residues)):
            self.add_runs(i * self.count, total, residues[i], last, first, roots)
            for line in () if self.degree else (self.whole, *self.strata):
                self.add_changes(i * self.count, line)
            PyErr_CheckSignals()
        return 0

    cdef int find_sums(self, i64 size, list places) except -1:
        cdef i64 total = size * self.twist, i, residues = len(places)
        if total >= 4 * LARGEST_PRODUCT:
            raise ValueError(f"a coefficient of discriminant {size} and index {self.m} is past the limit")
        cdef i64 root = isqrt(total - 1) if total else 0
        cdef i64[::1] wanted = array("q", [place[0] for place in places])
        # There are fewer than total^2 forms, each of size at most 3^degree total^((degree + e) / 2).
        self.narrow = -1
        while self.degree < 2 * MOST_TERMS and self.narrow < self.degree:
            if 2 * self.degree * log2(3) + (self.degree + self.narrow + 5) * log2(total + 2) >= 250:
                break
            self.narrow += 1
        self.wide = [0] * (residues * self.count) if self.narrow < self.degree else None
        free(self.sums)
        self.sums = <i128 *>calloc(residues * self.count + 1, sizeof(i128))
        if self.sums == NULL:
            raise MemoryError
        if len(self.points) * (1 + root // self.m) < FEW_POINTS:
            for i in range(residues):
                PyErr_CheckSignals()
                for point in self.points:
                    self.add_point(i * self.count, total, wanted[i], point, root)
        else:
            self.add_all_forms(total, wanted)
        return 0

    def __dealloc__(self):
        free(self.sums)

    def fill(self, list output, i64 size, list places):
        """Write the sums of the discriminant ``size`` times the twist into a list of zeros.

        ``places`` holds pairs of a residue s and the position at which the sums of the symbols begin.
        """
        cdef i64 i, j, position
        self.find_sums(size, places)
        for i in range(len(places)):
            position = places[i][1]
            for j in range(self.count):
                if self.excess[j] > self.narrow:
                    value = self.wide[i * self.count + j]
                elif self.sums[i * self.count + j] != 0:
                    value = to_python(self.sums[i * self.count + j])
                else:
                    continue
                output[position + j] = value if self.scales[j] == 1 else value * self.scales[j]

    def fill_doubles(self, double[::1] output, i64 size, list places, i64 prime):
        """Do as ``fill``, with integers below 2^52 that are the sums modulo a prime below 2^23.

        With the prime 0 they are the sums themselves. Then one that may be larger raises OverflowError.
        """
        cdef i64 i, j, position
        cdef i128 value
        if prime != self.prime:
            scales = [scale % <object>prime for scale in self.scales] if prime else self.scales
            if max(scales, default=0) >> 23:
                raise OverflowError("a scale is too large")
            self.prime, self.small_scales = prime, array("q", [*scales, 0])
        self.find_sums(size, places)
        for i in range(len(places)):
            position = places[i][1]
            for j in range(self.count):
                value = self.sums[i * self.count + j]
                if self.excess[j] > self.narrow or not -(1 << 28) < value < 1 << 28:
                    if not prime:
                        raise OverflowError("a sum is too large")
                    if self.excess[j] > self.narrow:
                        value = <i64>(self.wide[i * self.count + j] % <object>prime)
                    value %= prime
                output[position + j] = <i64>value * self.small_scales[j]
