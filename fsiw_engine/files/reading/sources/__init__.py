"""From bytes to cells: text in any encoding, workbooks, archives and the researchers' formats."""
