"""Tables and workbooks, with each writer beside its reader."""
