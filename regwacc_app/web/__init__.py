"""The pages of `regwacc ui`. They are rendered on the server; the browser calculates nothing."""
