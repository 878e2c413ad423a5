"""The script behind the frozen program's `fsiw`."""

import sys

from fsiw_engine.cli import main

sys.exit(main())
