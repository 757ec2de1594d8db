# Dagster's storage in PostgreSQL. Copy this to HOME/dagster/dagster.yaml: see docs/operations.md.

storage:
  postgres:
    postgres_db:
      hostname: {env: PGHOST}
      port: {env: PGPORT}
      db_name: {env: PGDATABASE}
      username: {env: PGUSER}
      password: {env: PGPASSWORD}
      # The driver that dagster-postgres installs. SQLAlchemy would look for another.
      scheme: postgresql+psycopg2

# Bank data is confidential: nothing leaves the machine.
telemetry:
  enabled: false

nux:
  enabled: false

# DuckDB has one writer, so runs queue.
concurrency:
  runs:
    max_concurrent_runs: 1

run_monitoring:
  enabled: true
  poll_interval_seconds: 30

code_servers:
  local_startup_timeout: 300

# Steps log through Dagster. Capturing their output as well would start four processes for each.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
