# Settings of `dagster dev` in this checkout. A home has its own, in HOME/dagster/dagster.yaml.

# Bank data is confidential: nothing leaves the machine.
telemetry:
  enabled: false

nux:
  enabled: false

# DuckDB has one writer, so runs queue.
concurrency:
  runs:
    max_concurrent_runs: 1

# Frees the queue when a run's process has died.
run_monitoring:
  enabled: true
  poll_interval_seconds: 30

code_servers:
  local_startup_timeout: 300
