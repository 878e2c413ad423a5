"""Sends pages to a printer or a PDF file, with the dialogs that go with that."""
