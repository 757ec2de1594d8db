"""The Dagster graph. Steps read tables, call the library and hand back rows. Not public API."""
