"""What was known of the market at a moment, as figures."""
