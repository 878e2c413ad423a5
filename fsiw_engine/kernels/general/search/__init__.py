"""The inner loop of `best` on any line. docs/methods.md explains it."""
