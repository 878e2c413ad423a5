"""What a printed PDF says, as poppler reads it."""

import shutil
import subprocess
import unicodedata

import pytest

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="poppler's pdftotext reads the PDFs")


def texts_of(path):
    """Each page's text, with single spaces. Qt records some Chinese letters as the radicals that look the same."""
    text = subprocess.run(["pdftotext", "-layout", "-enc", "UTF-8", path, "-"], capture_output=True, check=True).stdout
    pages = text.decode().split("\f")[:-1]
    plain = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0x2F00, 0x2FD6)}
    return [" ".join(page.translate(plain).split()) for page in pages]
