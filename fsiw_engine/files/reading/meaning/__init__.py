"""From tables to a plan: what each column is for, what its cells say, and how several tables join."""
