"""Reading, the plan file and exports."""
