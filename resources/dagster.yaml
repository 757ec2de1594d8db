# Dagster's settings. `sysrisk` copies them to HOME/dagster/dagster.yaml, where you can edit them.

# Bank data is confidential: nothing leaves the machine.
telemetry:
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

# Dagster's own SQLite files, written many times faster. Remove this to use the stock class.
event_log_storage:
  module: resources.event_log
  class: PooledEventLog
  config:
    base_dir:
      env: DAGSTER_HOME
