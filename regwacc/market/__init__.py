"""The market data that was known at a point in time, as figures."""
