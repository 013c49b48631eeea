"""Questions put to sets and to the data: explain, diff, sensitivity, check and status."""
