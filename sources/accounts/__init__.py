"""Read companies' own accounts: asset registers, revenue and loans."""
