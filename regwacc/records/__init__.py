"""A stored set as a record: storing, listing and approving it, and its pack."""
