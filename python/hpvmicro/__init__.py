"""Run studies of HPV and cervical cancer, and read their results.

    results = hpvmicro.run({"country": "kenya", "sets": 2}, "results")
    results.summary

Every number comes from the program hpvmicro, which is installed with this package.
"""

from ._commands import open, run
from ._errors import Error, InputError, RunError, StudyWarning
from ._results import Results

__all__ = ["Error", "InputError", "Results", "RunError", "StudyWarning", "open", "run"]
