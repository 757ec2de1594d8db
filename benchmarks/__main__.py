"""Runs the named benchmarks, or all of them, and prints a Markdown table."""

import importlib
import pkgutil
import sys

import benchmarks

VERDICTS = {True: "met", False: "MISSED", None: ""}


def main(topics: list[str]) -> None:
    names = [module.name for module in pkgutil.iter_modules(benchmarks.__path__)]
    known = [name for name in names if name != "harness" and not name.startswith("_")]
    if unknown := set(topics) - set(known):
        sys.exit(f"Unknown benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(known)}.")
    print("| Work | Measured | Goal | | Accuracy |\n|---|---|---|---|---|")
    for topic in topics or known:
        for row in importlib.import_module(f"benchmarks.{topic}").run():
            cells = (row.work, row.measured, row.goal, VERDICTS[row.met], row.accuracy)
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
