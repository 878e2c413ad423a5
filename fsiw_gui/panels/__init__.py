"""The tabs below the chart."""
