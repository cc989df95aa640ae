"""matplotlib without the user's settings. It is imported here only.

On import it raises for an MPLBACKEND that is not installed, and reads the first matplotlibrc that
it finds, however broken. Its search starts in the current folder and has no switch, so it is
imported from the folder that holds ours.
"""

import os
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from ssatest.machine.system import files

STYLE = Path(__file__).with_name("style") / "matplotlibrc"


@contextmanager
def _users_settings_hidden() -> Iterator[None]:
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        with files.in_folder(STYLE.parent):
            yield
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend


with _users_settings_hidden():
    import matplotlib

from matplotlib.axes import Axes  # noqa: E402
from matplotlib.figure import Figure  # noqa: E402
from matplotlib.lines import Line2D  # noqa: E402
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator  # noqa: E402

__all__ = [
    "Axes",
    "Figure",
    "FixedLocator",
    "FuncFormatter",
    "Line2D",
    "MaxNLocator",
    "NullLocator",
    "our_style",
]


def our_style(more: Mapping[str, object]) -> AbstractContextManager[None]:
    """Put our settings in force, whatever this process has made of them since the import."""
    ours = matplotlib.rc_params_from_file(STYLE, use_default_template=False)
    settings: dict[Any, Any] = {**matplotlib.rcParamsDefault, **ours, **more}
    settings.pop("backend", None)
    return matplotlib.rc_context(settings)
