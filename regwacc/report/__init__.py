"""Output of results as files: the workbook, the HTML page and its charts, CSV and JSON."""
