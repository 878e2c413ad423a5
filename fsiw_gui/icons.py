"""Line icons, each one SVG path on a square of 24. `theme.icon` colours them."""

_RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"
_LENS = "M4 10.5a6.5 6.5 0 1 0 13 0a6.5 6.5 0 1 0-13 0M15.5 15.5L20 20"
_PAGE = "M6 3h8l5 5v13H6zM14 3v5h5"

SHAPES = {
    "add": "M12 5v14M5 12h14",
    "chart": "M4 4v16h16M8 8h6M11 12h8M14 16h5",
    "check": "M5 12.5l4.5 4.5L19 7",
    "clock": _RING + "M12 7v5l3 2",
    "close": "M6 6l12 12M18 6L6 18",
    "columns": "M4 5h16v14H4zM9.3 5v14M14.7 5v14",
    "copy": "M9 9h11v11H9zM15 5V4H4v11h1",
    "down": "M12 5v14M6 13l6 6 6-6",
    "edit": "M4 20l1-4L16 5l3 3L8 19zM14 7l3 3",
    "export": "M12 15V4M8 8l4-4 4 4M5 13v7h14v-7",
    "file": _PAGE,
    "fit": "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5",
    "freeze": "M12 3v18M4.2 7.5l15.6 9M4.2 16.5l15.6-9M9.5 4.5L12 7l2.5-2.5M9.5 19.5L12 17l2.5 2.5",
    "help": _RING + "M9.5 9.5a2.5 2.5 0 1 1 3.5 2.3c-.7.4-1 .9-1 1.7M12 17v.1",
    "info": _RING + "M12 11v6M12 7.5v.1",
    "machine": "M3 20V10l6 4v-4l6 4V4h5v16z",
    "moon": "M20 14.5A8 8 0 1 1 9.5 4a6.5 6.5 0 0 0 10.5 10.5z",
    "new": _PAGE + "M12.5 12v6M9.5 15h6",
    "open": "M3 19V5h6l2 3h8v3M3 19l3-8h16l-3 8z",
    "pause": _RING + "M10 9v6M14 9v6",
    "paste": "M9 3h6v4H9zM9 5H5v16h14V5h-4M9 12h6M9 16h6",
    "people": "M6 8a3 3 0 1 0 6 0a3 3 0 1 0-6 0M3 20v-1a6 5 0 0 1 12 0v1M15 5a3 3 0 0 1 0 6M18 15c2 .8 3 2.2 3 5",
    "pin": "M8 4h8M9.5 4v6L6 14h12l-3.5-4V4M12 14v7",
    "play": "M7 4.5v15L19 12z",
    "print": "M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z",
    "redo": "M15 5l5 5-5 5M20 10H9a5 5 0 0 0 0 10h3",
    "remove": "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
    "rows": "M4 5h16v14H4zM4 9.7h16M4 14.3h16",
    "save": "M4 4h13l3 3v13H4zM8 4v5h7V4M8 20v-6h8v6",
    "search": _LENS,
    "star": "M12 3.5l2.6 5.6 6 .7-4.5 4.2 1.2 6-5.3-3-5.3 3 1.2-6-4.5-4.2 6-.7z",
    "stop": "M6 6h12v12H6z",
    "top": "M5 4h14M12 20V9M7 13.5l5-5 5 5",
    "undo": "M9 5l-5 5 5 5M4 10h11a5 5 0 0 1 0 10h-3",
    "up": "M12 19V5M6 11l6-6 6 6",
    "warning": "M12 4l9.5 16h-19zM12 10v4.5M12 17.3v.1",
    "zoom-in": _LENS + "M7.5 10.5h6M10.5 7.5v6",
    "zoom-out": _LENS + "M7.5 10.5h6",
}


def drawing(name: str, colour: str) -> bytes:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24"><path d="{SHAPES[name]}" fill="none" '
        f'stroke="{colour}" stroke-width="1.8" stroke-linecap="round" stroke-linejoin="round"/></svg>'
    ).encode()
