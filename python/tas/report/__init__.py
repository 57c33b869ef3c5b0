"""What people read: the summary, the notebook display, the page, the workbook and figures."""
