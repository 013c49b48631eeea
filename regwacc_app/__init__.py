"""The command line and the web pages, which parse input, call the library and show the result."""
