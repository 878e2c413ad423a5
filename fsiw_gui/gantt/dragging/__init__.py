"""What can be dragged in the chart, and how each drag is previewed."""
