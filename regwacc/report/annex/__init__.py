"""The annex of a decision: one model of it, which is rendered as a Word file or an HTML page."""
