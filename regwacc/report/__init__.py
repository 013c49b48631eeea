"""Results as files: the workbook, the page and its charts, CSV and JSON."""
