"""Importing matplotlib without the user's settings. No other module imports matplotlib.

On import, matplotlib raises an error if MPLBACKEND names a backend that is not installed. It also
reads the first matplotlibrc that it finds, even a broken one. That search starts in the current
folder and cannot be turned off. So we import matplotlib from the folder that holds our own
matplotlibrc, with MPLBACKEND unset.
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
    """Unset MPLBACKEND and work in the folder of our own matplotlibrc, until the block ends."""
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
    """Return a context manager that applies our matplotlib settings, plus the settings in `more`.

    Inside that context, any setting that the process has changed since the import has no effect.
    """
    ours = matplotlib.rc_params_from_file(STYLE, use_default_template=False)
    settings: dict[Any, Any] = {**matplotlib.rcParamsDefault, **ours, **more}
    settings.pop("backend", None)
    return matplotlib.rc_context(settings)
