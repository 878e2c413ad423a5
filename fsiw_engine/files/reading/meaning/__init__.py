"""What one table says: the role of each column, the values in its cells, and the routes in its rows."""
