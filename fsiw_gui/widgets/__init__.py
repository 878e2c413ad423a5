"""Small widgets that several parts of the window use. They know nothing of the plan."""
