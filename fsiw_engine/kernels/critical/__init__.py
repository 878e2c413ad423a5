"""The least makespan of a bare shop, by moves on its critical path. docs/methods.md explains it."""
