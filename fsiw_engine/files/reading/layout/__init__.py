"""From cells to a table: its header, its way round, and the rows and columns that are not its own."""
