"""Test a sampler against its target, and say what is wrong with it."""

from helpers.teaching.checker.report import Report

__all__ = ["Report"]
