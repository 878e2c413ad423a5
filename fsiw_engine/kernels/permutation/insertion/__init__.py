"""The cost of inserting jobs into every slot of a sequence, and the annealing built on it."""
