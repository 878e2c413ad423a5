"""What the planner typed: immutable, exact, and checked when it is made."""
