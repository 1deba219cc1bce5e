"""Random variates from uniforms: each method of the course, as a loop and vectorized.

There is one file for each lecture. `helpers.ground` holds the guards that they share, and
`helpers.teaching` what only a classroom needs; importing `helpers` does not load the latter.
"""

from helpers.ground.batches import Run
from helpers.lecture01_inversion import (
    discrete_inversion,
    discrete_inversion_loop,
    inversion,
    inversion_loop,
    numerical_inversion,
    quantile,
)
from helpers.lecture02_transformations import (
    beta,
    chi_square,
    exponential,
    exponential_loop,
    gamma,
    gamma_loop,
)
from helpers.lecture03_box_muller import box_muller, box_muller_loop, polar, polar_loop
from helpers.lecture04_conditional import (
    conditional,
    conditional_loop,
    truncated_normal,
    uniform_in_region,
    uniform_in_region_loop,
)
from helpers.lecture05_envelope import (
    Proposal,
    envelope_constant,
    envelope_rejection,
    envelope_rejection_loop,
)
from helpers.lecture06_ratio import ratio_box, ratio_of_uniforms, ratio_of_uniforms_loop
from helpers.lecture07_alias import AliasTable, alias, alias_loop
from helpers.lecture08_mixtures import mixture, mixture_loop, student_t, student_t_loop
from helpers.lecture09_multivariate import (
    conditional_normal,
    multivariate_normal,
    multivariate_normal_from_precision,
    multivariate_normal_loop,
)
from helpers.lecture10_tighter import adaptive_rejection, ziggurat, ziggurat_loop

__all__ = [
    "AliasTable",
    "Proposal",
    "Run",
    "adaptive_rejection",
    "alias",
    "alias_loop",
    "beta",
    "box_muller",
    "box_muller_loop",
    "chi_square",
    "conditional",
    "conditional_loop",
    "conditional_normal",
    "discrete_inversion",
    "discrete_inversion_loop",
    "envelope_constant",
    "envelope_rejection",
    "envelope_rejection_loop",
    "exponential",
    "exponential_loop",
    "gamma",
    "gamma_loop",
    "inversion",
    "inversion_loop",
    "mixture",
    "mixture_loop",
    "multivariate_normal",
    "multivariate_normal_from_precision",
    "multivariate_normal_loop",
    "numerical_inversion",
    "polar",
    "polar_loop",
    "quantile",
    "ratio_box",
    "ratio_of_uniforms",
    "ratio_of_uniforms_loop",
    "student_t",
    "student_t_loop",
    "truncated_normal",
    "uniform_in_region",
    "uniform_in_region_loop",
    "ziggurat",
    "ziggurat_loop",
]
