"""The real window in a process of its own, for tests to kill: `FILE edit` or `FILE save`."""

import os
import sys
import time

from fsiw_gui.app import create_application
from fsiw_gui.window import MainWindow


def hang(_):
    print("saving", flush=True)
    time.sleep(600)


def main(path, mode):
    def edit():
        window.document.apply(window.document.plan.with_sequence(reversed(window.document.plan.sequence)), "Reverse")
        if mode == "save":
            os.fsync = hang
            window.files.save()

    app = create_application()
    window = MainWindow()
    window.show()
    window.document.opened.connect(edit)
    window.files.open_path(path)
    app.exec()


if __name__ == "__main__":
    main(*sys.argv[1:])
