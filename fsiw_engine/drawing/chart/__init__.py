"""Paints the Gantt chart on any painter: the screen, an image, an SVG file or a page."""
