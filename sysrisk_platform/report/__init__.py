"""Frames to pages and spreadsheets. `site.write_site` builds the monitor; see docs/monitor.md."""
