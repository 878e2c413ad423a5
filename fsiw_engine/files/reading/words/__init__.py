"""What planners and their systems call things, in several languages, and what a heading says."""
