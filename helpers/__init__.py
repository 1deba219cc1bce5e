"""Random variates from uniforms: each method of the course, as a loop and vectorized."""

from importlib import import_module
from typing import Any

_HOMES = {
    "ground.batches": "Run",
    "lecture01_inversion": "inversion discrete_inversion quantile numerical_inversion",
    "lecture02_transformations": "exponential gamma chi_square beta",
    "lecture03_box_muller": "box_muller polar",
    "lecture04_conditional": "conditional uniform_in_region truncated_normal",
    "lecture05_envelope": "Proposal envelope_rejection envelope_constant",
    "lecture06_ratio": "ratio_of_uniforms ratio_box",
    "lecture07_alias": "AliasTable alias",
    "lecture08_mixtures": "mixture student_t",
    "lecture09_multivariate": "multivariate_normal multivariate_normal_from_precision conditional_normal",
    "lecture10_tighter": "adaptive_rejection ziggurat",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name.removesuffix("_loop") in names.split():
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(name)
