"""Summaries and figures of the classic models."""
