# cython: boundscheck=False, wraparound=False
"""The ways to write a Fourier index as a sum of two. Most candidates fail, so the loop is worth compiling."""

from cpython.exc cimport PyErr_CheckSignals

from math import isqrt

from ..support.progress import checkpoint

ctypedef long long i64


def parts_at(i64 n, i64 r, i64 m, i64 level, i64 m1):
    """Return the (n1, r1) for which (n1, r1, m1) and its difference from (n, r, m) are semidefinite."""
    cdef i64 m2 = m - m1, centre = r if m1 else 0, reach = 0, r1, n1, low = 0, high = n
    cdef list found = []
    size = 4 * <object>n * m * level - <object>r * r
    if 4 * <object>n * m * level >= 1 << 60:
        raise ValueError("the index is past the limit")
    if m1 and m2:
        # Both parts are semidefinite only if r1 is this near to r m1 / m.
        centre, reach = <object>r * m1 // m, isqrt(size * m1 * m2) // m + 1
    checkpoint()
    PyErr_CheckSignals()
    for r1 in range(centre - reach, centre + reach + 1):
        if m1:
            low = -(-r1 * r1 // (4 * m1 * level))
        if m2:
            high = n + -(r - r1) * (r - r1) // (4 * m2 * level)
        for n1 in range(low, high + 1):
            found.append((n1, r1))
    return found


def definite_parts(i64 n, i64 r, i64 m, i64 level):
    """Return the n1, r1, m1 of all definite indices whose difference from (n, r, m) is definite, in one flat list."""
    cdef i64 m1, n1, r1
    cdef list found = []
    for m1 in range(1, m):
        for n1, r1 in parts_at(n, r, m, level, m1):
            if 4 * n1 * m1 * level > r1 * r1 and 4 * (n - n1) * (m - m1) * level > (r - r1) * (r - r1):
                found += (n1, r1, m1)
    return found
