# cython: boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""The square roots of one discriminant modulo 4a, for all a up to a bound."""

from array import array

ctypedef unsigned int u32
ctypedef unsigned short u16

cdef enum:
    LIMIT = 1 << 14
    NO_ROOT = 0xFFFF


cdef inline int mod(int x, int m) noexcept:
    x %= m
    return x + m if x < 0 else x


cdef class Roots:
    """For one discriminant 4k + e with e = 0 or 1, the y modulo each a with y^2 + ey = k. They give b = 2y + e."""

    # Each a has a least prime, the power of it that divides a, and the inverse of the rest of a modulo that power.
    cdef u16 prime[LIMIT]
    cdef u16 power[LIMIT]
    cdef u16 inverse[LIMIT]
    # A square root of each residue modulo the odd prime p stands in ``squares`` from ``offset[p]`` on.
    cdef u32 offset[LIMIT]
    cdef u16[::1] squares
    cdef int prepared
    cdef u32[::1] start
    cdef u16[::1] found

    def __init__(self):
        self.squares, self.prepared = array("H", [0]), 1
        self.start, self.found = array("I", [0]) * (LIMIT + 1), array("H", [0]) * (4 * LIMIT)

    cdef int prepare(self, int last) except -1:
        cdef int a, p, q, y, size = 1
        if last >= LIMIT:
            raise ValueError("the modulus is past the limit")
        last = min(max(last, 2 * self.prepared), LIMIT - 1)
        for a in range(2, last + 1):
            p = 2
            while a % p:
                p = p + 1 if p * p < a else a
            q = p
            while a % (q * p) == 0:
                q *= p
            self.prime[a], self.power[a], self.inverse[a] = p, q, pow(<object>(a // q), -1, <object>q)
            self.offset[a] = size
            size += a if a == p else 0
        cdef u16[::1] squares = array("H", [NO_ROOT]) * size
        for p in range(3, last + 1):
            for y in range((p + 1) // 2 if self.prime[p] == p else 0):
                squares[self.offset[p] + y * y % p] = y
        self.squares, self.prepared = squares, last
        return 0

    def find(self, int total, int last):
        """Return arrays ``start`` and ``found``: the roots modulo a stand in the second from ``start[a]`` on.

        They hold for each a up to ``last``, which is less than 2^14, and until the next call.
        """
        cdef int e = total & 1, k = total >> 2, a, p, q, rest, y, root
        cdef u32 i, j, count = 1
        if last > self.prepared:
            self.prepare(last)
        self.found[0], self.start[1] = 0, 0
        for a in range(2, last + 1):
            self.start[a] = count
            if count + a > len(self.found):
                self.found = self.found.base * 2
            p, q = self.prime[a], self.power[a]
            if q < a:
                if self.start[q] == self.start[q + 1]:
                    continue
                rest = a // q
                for i in range(self.start[rest], self.start[rest + 1]):
                    for j in range(self.start[q], self.start[q + 1]):
                        y = self.found[i]
                        self.found[count] = y + rest * mod((self.found[j] - y) * self.inverse[a], q)
                        count += 1
            elif p < a or p == 2:
                rest = a // p
                for i in range(self.start[rest], self.start[rest + 1]):
                    y = self.found[i]
                    while y < a:
                        if (y * (y + e) - k) % a == 0:
                            self.found[count] = y
                            count += 1
                        y += rest
            else:
                root = self.squares[self.offset[p] + total % p]
                if root != NO_ROOT:
                    y = (root - e + p * ((root - e) & 1)) // 2
                    self.found[count], self.found[count + 1] = y, mod(-e - y, p)
                    count += 2 if root else 1
        self.start[last + 1] = count
        return self.start, self.found
