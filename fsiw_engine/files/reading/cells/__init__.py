"""What one cell can hold (numbers, durations, dates), and cells in rows that remember their place in the file."""
