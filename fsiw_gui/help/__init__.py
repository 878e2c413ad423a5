"""The manual, as F1 shows it."""
