"""Outputs for people: workbooks, the page and figures."""
