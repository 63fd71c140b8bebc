"""The look that all figures share. They are drawn without pyplot, so no window opens."""

import functools
import io
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import matplotlib
from cycler import cycler
from matplotlib.figure import Figure

ACCENT, MUTED, BASELINE = "#0b6e8f", "#a9c4d0", "#8a8f94"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = (ACCENT, "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#6b6b6b", "#000000")

_STYLE: Any = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#9aa3aa",
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # Otherwise every draw measures all labels again, to place the title.
    "figure.constrained_layout.use": True,
    "font.family": "sans-serif",
    "font.size": 9,
    "grid.color": "#e6e9eb",
    "legend.frameon": False,
    "svg.fonttype": "none",  # The browser sets the text, so every script shows.
    "svg.hashsalt": "pickstats",
    "text.parse_math": False,  # A $ in a user's label is a dollar sign.
    "text.usetex": False,
}

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def styled(draw: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run a function that draws or saves a figure in the shared style."""

    @functools.wraps(draw)
    def in_style(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with matplotlib.rc_context(_STYLE):
            return draw(*args, **kwargs)

    return in_style


@styled
def to_svg(figure: Figure) -> bytes:
    """Render a figure. The same figure always gives the same bytes."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # Only matplotlib lacks it.
        figure.savefig(buffer, format="svg", dpi=150, metadata={"Date": None, "Creator": None})
    return buffer.getvalue()


def shortened(label: object, most: int = 48) -> str:
    """Cut a label that would crowd out its plot, and drop characters that SVG cannot hold."""
    text = "".join(filter(str.isprintable, str(label)))
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"
