"""Systemic risk measures, rankings and clusters for banks."""

__version__ = "0.1.0"
