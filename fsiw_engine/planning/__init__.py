"""Changes to a plan, and questions about changes."""
