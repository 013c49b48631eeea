"""Download files, through an office's proxy and with its certificates."""
