# cython: boundscheck=False, wraparound=False
"""Inner loops of the arithmetic of coefficient tables. The entries are Python integers.

A table holds the coefficients of q^(n + shift/24) zeta^(R/2) in a form of index M/2. Doubling lets it
hold the products of theta functions that occur on the way to a theta block.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport sqrt

from array import array

from ..support.progress import checkpoint

ctypedef long long i64

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void *)


# The operations on entries since the last look at Ctrl-C and the clock.
cdef i64 steps = 0


cdef inline int spend(i64 count) except -1:
    global steps
    steps += count
    if steps > 1 << 14:
        steps = 0
        PyErr_CheckSignals()
        checkpoint()
    return 0


cdef inline list untracked(list row):
    # A row of integers is in no cycle, and millions of tracked rows would make each collection slow.
    PyObject_GC_UnTrack(<void *>row)
    return row


cdef class Rows:
    """One list for each R in 0..M with R = M mod 2, of the entries with low <= 24 M depth < high."""

    cdef readonly i64 twice_index, shift, parity
    cdef i64 unit, low, high
    cdef readonly list rows

    def __init__(self, i64 twice_index, i64 shift, i64 parity, i64 low, i64 high):
        cdef i64 R
        self.twice_index, self.shift, self.parity = twice_index, shift, parity
        self.unit, self.low, self.high = max(twice_index, 1), low, max(low, high)
        self.rows = [
            untracked([0] * (self.first(R, self.high) - self.first(R, low)))
            for R in range(twice_index % 2, twice_index + 1, 2)
        ]

    def set_rows(self, rows):
        """Replace the entries by an iterable of lists of integers."""
        self.rows = [untracked(row) for row in rows]

    cdef inline i64 first(self, i64 R, i64 bound):
        # The least n whose scaled depth is at least the bound.
        return -((self.shift * self.unit - 3 * R * R - bound) // (24 * self.unit))

    cdef inline list row(self, i64 R, i64 *sign):
        # The row of any R, by the elliptic transformation law and the parity.
        cdef i64 M = self.twice_index, turns
        sign[0] = 1
        if M == 0:
            return self.rows[0] if R == 0 else []
        turns = (R + M - 1) // (2 * M)
        R -= 2 * M * turns
        if M & turns & 1:
            sign[0] = -1
        if R < 0:
            R = -R
            sign[0] *= self.parity
        return self.rows[R // 2]

    cpdef object numerator(self, i64 n, i64 r):
        """The entry at q^n zeta^r of a table of integral index, which must be known."""
        cdef i64 sign
        if self.twice_index == 0 and r:
            return 0
        cdef list row = self.row(2 * r, &sign)
        n -= self.first(2 * r, self.low)
        if n < 0:
            return 0
        if n >= len(row):
            raise IndexError("this coefficient lies beyond the precision of the table")
        return row[n] if sign > 0 else -row[n]

    def numerators(self, indices):
        """The entries at a list of pairs (n, r)."""
        return [self.numerator(n, r) for n, r in indices]

    def starts(self):
        """The exponent n of the first entry of each row."""
        return [self.first(R, self.low) for R in range(self.twice_index % 2, self.twice_index + 1, 2)]

    def add_multiple(self, Rows other, scalar):
        """Add a multiple of a table of the same shape that is known at least as far."""
        cdef i64 R, j, offset
        cdef list mine, theirs
        for R in range(self.twice_index % 2, self.twice_index + 1, 2):
            mine, theirs = self.rows[R // 2], other.rows[R // 2]
            offset = other.first(R, other.low) - self.first(R, self.low)
            for j in range(max(0, offset), min(len(mine), len(theirs) + offset)):
                spend(1)
                if theirs[j - offset]:
                    mine[j] += scalar * theirs[j - offset]

    def add_product(self, Rows left, Rows right):
        """Add the product of two tables. Zero entries of ``left`` cost nothing."""
        cdef i64 M1 = left.twice_index, M2 = right.twice_index, M = self.twice_index
        cdef i64 R, R1, centre, begin = 0, end, i, j, offset, sign1, sign2
        cdef list out, a, b
        # Depths add, plus the square of the distance from R1 to R M1 / M over 8 M1 M2 / M.
        cdef double room = (
            self.high / <double>self.unit - left.low / <double>left.unit - right.low / <double>right.unit
        )
        cdef i64 reach = <i64>sqrt(max(room, 0.0) * M1 * M2 / (3.0 * self.unit)) + 2
        # Most rows of a theta function are zero, so the others are listed first.
        cdef list terms = []
        for R1 in range(-reach - ((reach + M1) & 1), M1 + reach + 1, 2):
            spend(1)
            if any(left.row(R1, &sign1)):
                terms.append(R1)
        cdef i64[::1] places = array("q", terms + [M1 + reach + 1])
        for R in range(M % 2, M + 1, 2):
            out, centre = self.rows[R // 2], R * M1 // self.unit
            if not out:
                continue
            while places[begin] < centre - reach:
                begin += 1
            end = begin
            while places[end] <= centre + reach:
                R1 = places[end]
                end += 1
                a, b = left.row(R1, &sign1), right.row(R - R1, &sign2)
                spend(1 + len(a))
                if not b:
                    continue
                offset = left.first(R1, left.low) + right.first(R - R1, right.low) - self.first(R, self.low)
                for i in range(min(len(a), len(out) - offset)):
                    x = a[i]
                    if not x:
                        continue
                    if sign1 != sign2:
                        x = -x
                    spend(len(b))
                    for j in range(max(0, -offset - i), min(len(b), len(out) - offset - i)):
                        out[offset + i + j] += x * b[j]

    def fill_quotient(self, Rows dividend, i64 a):
        """Fill this table with dividend / theta(az), in order of increasing depth.

        Each entry is paired with the term of theta(az) that leads in its direction. The other terms
        then meet entries of smaller depth only.
        """
        cdef i64 M = self.twice_index, R, n, column, lead, j, step, sign, position, S
        cdef list row
        order = sorted(
            [
                (24 * self.unit * self.first(R, self.low) - 3 * R * R, R)
                for R in range(M % 2, M + 1, 2)
            ]
        )
        for column in range(max([len(row) for row in self.rows])):
            for _, R in order:
                if column >= len(self.rows[R // 2]):
                    continue
                lead = a * R // (2 * self.unit)
                n = self.first(R, self.low) + column + lead * (lead + 1) // 2
                S = R + a * (2 * lead + 1)
                row = dividend.row(S, &sign)
                position = n - dividend.first(S, dividend.low)
                if position >= len(row):
                    raise IndexError("the dividend is not known far enough")
                total = sign * row[position] if position >= 0 else 0
                for step in range(-1, 2, 2):
                    j = lead + step
                    while M:
                        position = n - j * (j + 1) // 2 - self.first(S - a * (2 * j + 1), self.low)
                        if position < 0:
                            break
                        row = self.row(S - a * (2 * j + 1), &sign)
                        if (sign > 0) == (j & 1):
                            total += row[position]
                        else:
                            total -= row[position]
                        j += step
                spend(j - lead)
                self.rows[R // 2][column] = -total if lead & 1 else total
