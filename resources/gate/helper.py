"""Great Expectations in a second process, where its seconds of importing cost a run no time."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen

Pairs = Sequence[tuple[float, float]]

_ANSWERS = {"true\n": True, "false\n": False}


class GateHelper:
    """Until it is started, and once it has died, the caller validates by itself."""

    def __init__(self) -> None:
        self._process: Popen[str] | None = None

    @property
    def is_started(self) -> bool:
        return self._process is not None

    def start(self) -> None:
        """It lasts until `close`, or until this process ends, however that happens."""
        if self._process or "great_expectations" in sys.modules:
            return
        # -P and our own path keep a user's resources.py in the working folder from being imported.
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with suppress(OSError):
            self._process = Popen(
                command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=environment, text=True
            )
            atexit.register(self.close)

    def ask(self, pairs: Pairs) -> bool | None:
        """The answer of `expectations.are_in_order`, or None."""
        if (process := self._process) and process.stdin and process.stdout:
            with suppress(OSError):
                print(json.dumps(pairs), file=process.stdin, flush=True)
                if (answer := process.stdout.readline()) in _ANSWERS:
                    return _ANSWERS[answer]
        self.close()
        return None

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()


HELPER = GateHelper()


def serve() -> None:
    """Answer each line of pairs, until the other end closes."""
    answers, sys.stdout = sys.stdout, sys.stderr
    gc.set_threshold(200_000, 20, 20)  # The imports make millions of lasting objects.
    from resources.gate.expectations import are_in_order

    are_in_order([(0.0, 0.0)])
    for line in sys.stdin:
        print(json.dumps(are_in_order(json.loads(line))), file=answers, flush=True)
