"""Painters for the chart and the pages. They use no widgets, and Qt is loaded only when something is drawn."""
