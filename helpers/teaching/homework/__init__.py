"""Checks for homework answers that are not a sample: numbers, costs, envelopes, functions.

Each returns a `Report`, whatever the student wrote, and raises only when the problem's own
arguments are wrong.
"""

from helpers.teaching.homework.answers import check_answer
from helpers.teaching.homework.cost import check_cost
from helpers.teaching.homework.envelopes import check_envelope
from helpers.teaching.homework.functions import check_function

__all__ = ["check_answer", "check_cost", "check_envelope", "check_function"]
