"""Turn any spreadsheet into typed columns: sheets, headings, dates, numbers and units."""
