import sys
from pathlib import Path

from sysrisk_platform.cli import main

# `python -m` looks in the working folder first, where a user's own assets.py would shadow ours.
if Path(sys.path[0]).resolve() == Path.cwd() != Path(__file__).resolve().parents[1]:
    del sys.path[0]

main()
