# cython: boundscheck=False, wraparound=False, cdivision=True
"""The steps of elimination modulo a prime that are no matrix products.

Residues are integers held in doubles. For a prime below 2^23 a centred one is at most 2^22 in size, so a sum of 500
products of two is below 2^53, and is exact in any order.
"""

cdef extern from *:
    """
    /* An integer of size at most p/2 + 1 that is x modulo p, for |x| < 2^53 - p and |x| < 2^51 p. Adding 1.5 * 2^52
       rounds to an integer, and the product of that with p is exact. */
    static inline double centred(double x, double p, double inverse)
    { return x - ((x * inverse + 6755399441055744.0) - 6755399441055744.0) * p; }
    """
    double centred(double x, double p, double inverse) nogil


cdef inline void scale(double *row, Py_ssize_t width, double factor, double p) noexcept:
    cdef Py_ssize_t j
    cdef double inverse = 1 / p
    for j in range(width):
        row[j] = centred(factor * row[j], p, inverse)


cdef inline void clear(double *row, const double *other, Py_ssize_t pivot, Py_ssize_t width, double p) noexcept:
    # Subtract the multiple of a row that begins with 1 at its pivot. The result is not centred.
    cdef Py_ssize_t j
    cdef double factor = centred(row[pivot], p, 1 / p)
    if factor:
        for j in range(pivot, width):
            row[j] -= factor * other[j]


def centre(double[:, ::1] values, double prime):
    """Replace integers by their centred residues."""
    if values.shape[0] and values.shape[1]:
        scale(&values[0, 0], values.shape[0] * values.shape[1], 1, prime)


def reduce_rows(double[:, ::1] rows, long prime):
    """Bring at most 500 centred rows to reduced echelon form where they stand.

    Return the rows that are independent of the earlier ones, and the pivot of each.
    """
    cdef Py_ssize_t width = rows.shape[1], rank = 0, i, j, pivot
    cdef Py_ssize_t places[500]
    cdef Py_ssize_t pivots[500]
    cdef double *row
    if rows.shape[0] > 500:
        raise ValueError("too many rows")
    for i in range(rows.shape[0] if width else 0):
        row = &rows[i, 0]
        for j in range(rank):
            clear(row, &rows[places[j], 0], pivots[j], width, prime)
        scale(row, width, 1, prime)
        pivot = 0
        while pivot < width and not row[pivot]:
            pivot += 1
        if pivot < width:
            scale(row, width, centred(pow(<object><long>row[pivot], -1, <object>prime), prime, 1.0 / prime), prime)
            places[rank], pivots[rank] = i, pivot
            rank += 1
    for i in reversed(range(rank)):
        row = &rows[places[i], 0]
        for j in range(i + 1, rank):
            clear(row, &rows[places[j], 0], pivots[j], width, prime)
        scale(row, width, 1, prime)
    return [places[i] for i in range(rank)], [pivots[i] for i in range(rank)]
