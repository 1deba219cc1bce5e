"""Test a sampler against its target, and say what is wrong with it.

`verdict` runs the whole: `draws` calls the sampler and `targets` cuts the line into cells of
known probability. `fit`, `repeats`, `evenness`, `dependence` and `multivariate` test the draws,
`causes` looks for the slip behind a poor fit, and `plots` shows it.
"""

from helpers.teaching.checker.report import Report
from helpers.teaching.checker.verdict import check

__all__ = ["Report", "check"]
