"""Plots. Matplotlib is optional, and is loaded with the first figure."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Matplotlib's cycle has this many colours, and a longer legend would hide the points.
_MOST_SERIES = 10


def new_axes(title: str, x_label: str, y_label: str) -> Axes:
    """Return the axes of a new Matplotlib figure, which also has ``show`` and ``save`` as a plot of Sage does.

    An axis along which all data are integers gets integer ticks.

    INPUT:

    - ``title`` -- the text above the plot; Matplotlib sets what stands between dollar signs as a formula
    - ``x_label``, ``y_label`` -- the texts along the axes

    OUTPUT: empty ``Axes``, whose attribute ``figure`` is what a user gets

    EXAMPLES::

        sage: from sage_borcherds.support.plots import new_axes
        sage: new_axes("Counts", "N", "products").get_title()
        'Counts'
    """
    try:
        from .figures import new_figure
    except ImportError as error:
        raise ImportError("plots need Matplotlib: install it, or the extra [plot] of sage_borcherds") from error

    (axes,) = new_figure().axes
    axes.set(title=title, xlabel=x_label, ylabel=y_label)
    return axes


def plot_by_weight_and_level(
    values: Mapping[tuple[int, int], int], title: str, quantity: str, conjectural: Collection[tuple[int, int]] = ()
) -> Figure:
    """Return a figure of a count that depends on the weight and the level.

    INPUT:

    - ``values`` -- the counts, by the pair `(k, N)`; pairs may be missing
    - ``title`` -- the text above the plot
    - ``quantity`` -- the name of what is counted, for its axis or its colour bar
    - ``conjectural`` -- (optional) pairs whose counts are not proved; they are drawn as crosses

    OUTPUT: a Matplotlib figure, with one series of points for each weight or for each level. With more than ten of
    both, it shows the count as a colour.

    EXAMPLES::

        sage: from sage_borcherds.support.plots import plot_by_weight_and_level
        sage: plot_by_weight_and_level({(k, 1): k // 12 for k in range(100)}, "", "").axes[0].get_xlabel()
        'weight $k$'
    """
    weights, levels = sorted({k for k, _ in values}), sorted({N for _, N in values})
    unproved = [case for case in conjectural if case in values]
    if min(len(weights), len(levels)) > _MOST_SERIES:
        axes = new_axes(title, "level $N$", "weight $k$")
        size = min(60, max(1, (200 / max(len(levels) / 1.4, len(weights))) ** 2))
        dots = axes.scatter([N for _, N in values], [k for k, _ in values], size, list(values.values()), marker="s")
        axes.figure.colorbar(dots, label=quantity).locator.set_params(integer=True)
        if unproved:
            axes.scatter([N for _, N in unproved], [k for k, _ in unproved], size / 2, "C3", "x", label="conjectural")
            axes.legend()
        return axes.figure
    # The place of the abscissa in a pair; the other entry names the series.
    along = 0 if len(weights) > _MOST_SERIES or len(levels) == 1 < len(weights) else 1
    axes = new_axes(title, ("weight $k$", "level $N$")[along], quantity)
    for place, fixed in enumerate(weights if along else levels):
        label, cases = f"{'weight' if along else 'level'} {fixed}", sorted(c for c in values if c[1 - along] == fixed)
        # Each series is a wider ring than the one before, so that equal counts do not hide each other.
        ring: dict[str, object] = {
            "edgecolors": f"C{place}",
            "facecolors": "none" if place else "C0",
            "s": (3 + 1.5 * place) ** 2,
        }
        cross: dict[str, object] = {"color": f"C{place}", "marker": "x", "linewidths": 0.8, "s": (5 + 1.5 * place) ** 2}
        for some, name, style in [
            ([case for case in cases if case not in unproved], label, ring),
            ([case for case in cases if case in unproved], f"{label}, conjectural", cross),
        ]:
            if some:
                axes.scatter([case[along] for case in some], [values[case] for case in some], label=name, **style)
    if values:
        axes.legend()
    return axes.figure
