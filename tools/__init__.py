"""Scripts for setting up, building and documenting FSIW. None of this is part of the program."""
