"""Bayesian flood frequency analysis. The program `floodstudy` does the work, so its figures are those of the command."""

from ._calls import run
from ._errors import AnalysisError, FloodstudyError, FloodstudyWarning, InputError
from ._keywords import fit, read
from ._program import program
from ._results import Record, Result

__all__ = ["AnalysisError", "FloodstudyError", "FloodstudyWarning", "InputError", "Record", "Result", "fit", "program", "read", "run"]
