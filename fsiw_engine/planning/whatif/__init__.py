"""Questions about a plan that leave it as it is."""
