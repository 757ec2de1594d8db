"""Runs an update in this process, as one run on the home's own Dagster storage."""

import functools

import dagster as dg

from assets.machinery.graph import steps_for
from assets.machinery.session import Session
from assets.machinery.update_job import update_graph
from resources.dagster_storage.instance import open_instance
from resources.gate.helper import HELPER
from sysrisk_platform.core.compiled import load_runtime

# The event log keeps every message; the terminal belongs to the progress bar.
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def launch(session: Session) -> None:
    """A step's error is left in the session."""
    job = _graph(frozenset(session.request.groups)).to_job(
        # Under another name than the sensor's job, or the sensor would retry a failed command.
        name="sysrisk_run",
        resource_defs={"session": session, "io_manager": dg.mem_io_manager},
        executor_def=dg.in_process_executor,
    )
    if HELPER.is_started:
        load_runtime()  # The first gate would only wait for the helper's imports in that time.
    with open_instance(session.home) as instance:
        result = job.execute_in_process(_QUIET, instance, raise_on_error=False)
    if not result.success and not session.error():
        failures = (event for event in result.all_events if event.is_failure)
        errors = [getattr(event.event_specific_data, "error", None) for event in failures]
        if any(error and "Interrupt" in str(error.cls_name) for error in errors):
            raise KeyboardInterrupt
        raise RuntimeError(
            f"Dagster's run {result.run_id} failed. {next(filter(None, errors), '')}"
        )


@functools.cache
def _graph(groups: frozenset[str]) -> dg.GraphDefinition:
    return update_graph(steps_for(groups))
