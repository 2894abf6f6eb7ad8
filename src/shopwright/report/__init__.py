"""Private: results as people read them, in the terminal, a workbook and a page."""
