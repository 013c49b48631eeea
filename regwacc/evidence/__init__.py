"""Test a method against the user's evidence: share prices, market rates and actual loans."""
