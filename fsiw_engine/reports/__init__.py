"""A schedule as people read it: figures, lists and explanations, the same on screen and in every export."""
