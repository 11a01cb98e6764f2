"""Still figures, made of the same panels as the live widgets."""

from collections.abc import Sequence

from IPython.display import display

from course_lib.widgets.drawing.scene import arrange, describe
from course_lib.widgets.drawing.still import still
from course_lib.widgets.panels import Content


def show(
    *content: Content, height: float | Sequence[float] | None = None, alt: str | None = None
) -> None:
    """Display arrays, pictures, plots and tables as one still figure.

    Parameters
    ----------
    content
        Panels stand side by side, a list of panels is a row of its own, and a text is a line.
    height
        The height of each row in pixels. By default the rows share one screen.
    alt
        A description for readers who cannot see the figure. By default, its titles and texts.
    """
    scene = arrange(content, height)
    data, metadata = still(scene, alt or describe(scene))
    display(data, metadata=metadata, raw=True)
