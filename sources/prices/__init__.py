"""Read share prices in any usual shape, and the table of gearing that goes with them."""
