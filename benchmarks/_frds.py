"""Runs code against frds, which needs NumPy 1 and so an environment of its own."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

REQUIREMENTS = ("frds==2.4.1", "numpy<2")

_BEFORE = """
import json, time
import numpy as np
globals().update(np.load("arrays.npz"))
"""
_AFTER = """
with open("result.json", "w") as file:
    json.dump(result, file, default=lambda value: value.tolist())
"""


class FrdsUnavailable(Exception):
    """The environment could not be built. Report the comparison as not measured."""


def run_with_frds(snippet: str, **arrays: ArrayLike) -> Any:
    """Run `snippet` and return what it assigns to `result` (numbers, arrays, lists, dicts).

    The snippet sees `np`, `time` and each of `arrays` by name, and does its own timing.
    """
    python = _python()
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder) / "arrays.npz", **arrays)
        subprocess.run([python, "-I", "-c", _BEFORE + snippet + _AFTER], cwd=folder, check=True)
        return json.loads((Path(folder) / "result.json").read_text())


@cache
def _python() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    environment = user_cache / "sysrisk" / "frds"
    python = environment / "bin" / "python"
    uv = shutil.which("uv", path=Path(sys.executable).parent) or shutil.which("uv")
    if uv is None:
        raise FrdsUnavailable("uv is not installed")
    steps = [
        [uv, "venv", "--quiet", "--allow-existing", "--python", sys.executable, environment],
        [uv, "pip", "install", "--quiet", "--python", python, *REQUIREMENTS],
        [python, "-I", "-c", "import frds.measures"],
    ]
    for step in steps:
        done = subprocess.run(step, capture_output=True, text=True)
        if done.returncode:
            raise FrdsUnavailable(done.stderr.strip().rpartition("\n")[2])
    return python
