"""The parts of the method `best`. docs/methods.md tells how they work together."""
