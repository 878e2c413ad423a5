"""Changes to a plan, each a pure function from Plan to Plan that raises InputError for what it cannot do."""
