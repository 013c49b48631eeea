"""A company's beta and gearing, from its share prices and its accounts."""
