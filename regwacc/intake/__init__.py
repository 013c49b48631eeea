"""The operations that change the market data: pull, import, load, withdraw and rebuild."""
