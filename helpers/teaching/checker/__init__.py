"""Test a sampler against its target, and say what is wrong with it.

`verdict` runs the whole. `draws` and `student` call the sampler; `targets` and `cells` cut the
line into cells of known probability. `univariate` runs `fit`, `repeats`, `evenness` and
`dependence`, and `multivariate` adds `moments` and `joint`. `misfit` and `causes` put a poor fit
into words, and `plots` shows it.
"""

from helpers.teaching.checker.report import Report
from helpers.teaching.checker.verdict import check

__all__ = ["Report", "check"]
