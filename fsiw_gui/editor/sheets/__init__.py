"""What all editors are made of: a spreadsheet, fields, and how values are written in them."""
