"""Whole jobs in one call: files and settings in; results, findings and warnings out."""
