"""The kernel cache, on a package of its own with one kernel for each spelling of an import."""

import os
import subprocess
import sys

import numba
import pytest

from sequencing.jit import kernel

SPELLINGS = [
    ("from trial.callee import answer", "answer"),
    ("from trial.callee import (  # Wrapped.\n    answer as renamed,\n)", "renamed"),
    ("from trial.callee import \\\n    answer", "answer"),
    ("from trial.callee import *", "answer"),
    ("from trial import callee", "callee.answer"),
    ("import os, trial.callee", "trial.callee.answer"),
    ("import os; import trial.callee as there", "there.answer"),
    ("from .callee import answer", "answer"),
    ("from . import callee", "callee.answer"),
    ("if True:\n    from trial.callee import answer", "answer"),
    ("from trial.between import answer", "answer"),  # Through a package's __init__.py.
]
CALLEE = "from sequencing.jit import inner\n@inner\ndef answer():\n    return {}\n"
CALLER = "{}\nfrom sequencing.jit import kernel\n@kernel\ndef ask():\n    return {}()\n"
ASK_ALL = f"""
from importlib import import_module
kernels = [import_module(f"trial.caller{{n}}").ask for n in range({len(SPELLINGS)})]
print([ask() for ask in kernels], sum(sum(ask.stats.cache_hits.values()) for ask in kernels))
"""


def test_editing_a_callee_recompiles_its_callers(tmp_path):
    package = tmp_path / "trial"
    (package / "between").mkdir(parents=True)
    (package / "__init__.py").touch()
    (package / "between" / "__init__.py").write_text("from ..callee import answer\n")
    for number, spelling in enumerate(SPELLINGS):
        (package / f"caller{number}.py").write_text(CALLER.format(*spelling))

    def ask_all(answer):
        (package / "callee.py").write_text(CALLEE.format(answer))
        env = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, "-B", "-c", ASK_ALL]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).strip()

    count = len(SPELLINGS)
    assert ask_all(1) == f"{[1] * count} 0"
    assert ask_all(1) == f"{[1] * count} {count}"
    assert ask_all(2) == f"{[2] * count} 0"


@kernel
def _one():
    return 1


def test_compiled_code_cannot_call_a_kernel_whose_cache_has_nothing_to_link():
    with pytest.raises(TypeError, match="make the callee @inner"):
        numba.njit(lambda: _one() + 1)()
