"""What only a classroom needs: figures, explorers, source display and the checker."""

from importlib import import_module
from typing import Any

_HOMES = {
    "figures": "BLACK BLUE GREEN GREY ORANGE PURPLE RED SKY cloud darts histogram legend show use_style",
    "pages": "show_error show_source show_table",
    "timing": "plot_timings",
    "checker": "check Report",
    "homework": "check_answer check_cost check_envelope check_function",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(name)
