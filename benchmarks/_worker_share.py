"""`python -m benchmarks._worker_share OUT.json run ...` runs the command, and writes each step's
CPU seconds with those spent inside the pool, which is all that Dask's workers can take over.
"""

import json
import os
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any

# As `sysrisk run` does, before it imports NumPy.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from assets.machinery.session import Session
from assets.machinery.step import Step
from resources.pool import ComputePool
from sysrisk_platform import cli


def _run_command(out: Path) -> None:
    refresh, map_over = Session.refresh, ComputePool.map
    steps: list[dict[str, Any]] = []
    pooled: Counter[int] = Counter()

    def timed_refresh(session: Session, step: Step, run_id: str) -> Any:
        start = time.process_time()
        outcome = refresh(session, step, run_id)
        spent = {"seconds": time.process_time() - start, "pooled": pooled[len(steps)]}
        steps.append({"step": step.name, "group": step.group, **spent})
        return outcome

    def timed_map(pool: ComputePool, function: Any, items: Any) -> list[Any]:
        items = list(items)  # Making them is the run's own work.
        start = time.process_time()
        results = map_over(pool, function, items)
        pooled[len(steps)] += time.process_time() - start
        return results

    Session.refresh, ComputePool.map = timed_refresh, timed_map
    try:
        cli.main()
    finally:
        out.write_text(json.dumps(steps))


if __name__ == "__main__":
    _run_command(Path(sys.argv.pop(1)))
