import numpy
import pytest

from sage_borcherds.lattices.elimination import centred, echelon, product
from sage_borcherds.lattices.modular import PRIME, kernel_columns, stacked
from sage_borcherds.lattices.residue_arrays import array_of, matrix_of_array
from sage_borcherds.lattices.staircase import Staircase, continued


def random_array(chance, rows, columns, rank, prime=PRIME):
    """A matrix of at most that rank, with dependent rows and columns in all places."""
    left, right = (
        matrix_of_array(chance.integers(prime, size=shape) * (chance.random(shape) < 0.15), prime)
        for shape in ((rows, rank), (rank, columns))
    )
    return array_of(left * right)


@pytest.mark.parametrize("prime", [257, 65537, PRIME])
@pytest.mark.parametrize("shape", [(0, 3, 1), (3, 0, 1), (1, 1, 1), (40, 90, 12), (90, 40, 60), (700, 650, 600)])
def test_the_echelon_form_is_that_of_linbox(prime, shape):
    values = random_array(numpy.random.default_rng(sum(shape)), *shape, prime)
    found, theirs = echelon(values, prime), matrix_of_array(values, prime)
    assert (found.rows.tolist(), sorted(found.pivots)) == (list(theirs.pivot_rows()), list(theirs.pivots()))
    reduced = matrix_of_array(found.columns(0, shape[1])[found.pivots.argsort()], prime)
    assert reduced == theirs.echelon_form()[: len(found.rows)]


@pytest.mark.parametrize("terms", [0, 1, 500, 501, 2000])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_product_of_the_largest_residues_is_exact(terms, sign):
    entry = PRIME // 2 + 1
    found = product(numpy.full((2, terms), entry), numpy.full((terms, 2), sign * entry), PRIME)
    assert (int(found[1, 1]) - sign * terms * entry**2) % PRIME == 0 and abs(found).max() <= entry


@pytest.mark.parametrize("seed", range(8))
def test_a_staircase_is_the_kernel_of_all_its_equations(seed):
    chance, sizes = numpy.random.default_rng(seed), [20, 0, 35, 25]
    solutions, equations = Staircase([numpy.eye(sizes[0])], PRIME), []
    for j in range(1, len(sizes)):
        count, target = int(chance.integers(25)), int(chance.integers(j))
        left, right = random_array(chance, count, sizes[j], 15), random_array(chance, count, sizes[target], 4)
        (solutions,) = continued([solutions], left, [solutions.values({target: right})])
        forms = random_array(chance, 3, sizes[target], 9)
        solutions = solutions.cut(solutions.values({target: forms}))
        for parts in ({j: left, target: -right}, {target: forms}):
            blocks = [parts.get(i, numpy.zeros((len(parts[target]), size))) for i, size in enumerate(sizes)]
            equations.append(matrix_of_array(centred(numpy.hstack(blocks), PRIME), PRIME))
    basis = matrix_of_array(solutions.values({j: numpy.eye(size) for j, size in enumerate(sizes)}), PRIME)
    kernel = kernel_columns(stacked(equations))
    assert basis.ncols() == kernel.ncols() and basis.transpose().rref() == kernel.transpose().rref()
    for j in range(len(sizes)):
        assert solutions.begins_after(j) == (basis[: sum(sizes[: j + 1])].rank() < basis.ncols())
