"""Frames to pages and spreadsheets."""
