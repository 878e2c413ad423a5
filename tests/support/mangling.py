"""For tests that put odd values into files."""


def places_in(tree):
    """Each list or dict of a JSON value, with each of its keys."""
    for key in tree if isinstance(tree, dict) else range(len(tree)) if isinstance(tree, list) else ():
        yield tree, key
        yield from places_in(tree[key])
