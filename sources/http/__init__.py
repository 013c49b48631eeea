"""Download files, with support for corporate proxies and certificates."""
