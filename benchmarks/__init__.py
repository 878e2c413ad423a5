"""Each script prints Markdown tables: `python -m benchmarks.NAME`."""
