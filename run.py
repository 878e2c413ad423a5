"""Sets FSIW up in a checkout and runs it. It needs only Python, and installs the rest into .venv.

python run.py [FILE]          start the app
python run.py fsiw ...        use the command line
python run.py test [...]      check style, types and layers, and run the tests; the rest goes to pytest
python run.py build           build the program for this system in dist/, and test it
python run.py build-windows   on Linux: build the Windows program through Wine, and test it
"""

import sys

if not (3, 11) <= sys.version_info[:2] <= (3, 13):
    sys.exit("FSIW needs Python 3.11, 3.12 or 3.13, and this is Python " + sys.version.split()[0] + ".")

from tools.commands import main

sys.exit(main(sys.argv[1:], str(__doc__)))
