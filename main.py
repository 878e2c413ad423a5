"""Starts the desktop app."""

import sys

from fsiw_gui.app import main

if __name__ == "__main__":
    sys.exit(main())
