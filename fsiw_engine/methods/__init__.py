"""The ways of choosing a sequence. `table.py` names them."""
