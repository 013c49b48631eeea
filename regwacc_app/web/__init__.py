"""The pages of `regwacc ui`. They are made on the server, and the browser holds no formula."""
