"""The usual colours of jobs and families, written as "#rrggbb"."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from math import dist

# Paul Tol's "light" set, with those that come near the amber of idle time last.
PALETTE = ("#77aadd", "#44bb99", "#ffaabb", "#c9b8ec", "#bbcc33", "#99ddff", "#ee9977", "#eedd88", "#aaaa00")
WRITTEN = re.compile(r"#[0-9a-fA-F]{6}")
_TOO_ALIKE = 75  # as a distance between two colours' red, green and blue
_SHADE = 0.35  # of the way to white or to black

# In English, German, Spanish, Portuguese and French, without accents.
_COLOUR_WORDS = {
    "#ec6a62": "red rot rojo roja vermelho vermelha rouge",
    "#6ba3e8": "blue blau azul bleu bleue",
    "#6cc07a": "green grun gruen verde vert verte",
    "#f3dd6d": "yellow gelb amarillo amarilla amarelo amarela jaune",
    "#f4a257": "orange naranja laranja",
    "#ab87d1": "purple violet violett lila morado morada violeta roxo roxa violette",
    "#f5a3c0": "pink rosa rose",
    "#8a5c36": "brown braun marron marrom castanho brun",
    "#33373d": "black schwarz negro negra preto preta noir noire",
    "#fbfbf8": "white weiss blanco blanca branco branca blanc blanche",
    "#a3a8af": "grey gray grau gris cinza cinzento grise",
    "#c8ccd2": "silver silber plata plateado prata prateado argent",
    "#555b63": "anthracite anthrazit antracita antracite",
    "#d4af37": "gold dorado oro dourado ouro dore",
    "#e3d3b0": "beige bege",
    "#3cc2c0": "turquoise turkis tuerkis turquesa cyan",
}
_NAMED = {word: colour for colour, words in _COLOUR_WORDS.items() for word in words.split()}
_LIGHT, _DARK = {"light", "hell", "licht", "claro", "clara", "clair"}, {"dark", "dunkel", "oscuro", "escuro", "fonce"}

_KINDS_OF_GREY = {_NAMED["anthracite"], _NAMED["silver"]}


def colour_called(name: str) -> str:
    """The colour that a text names, such as “Red”, “RAL 7016 Anthrazitgrau” or “azul claro”. None of several counts."""
    letters = unicodedata.normalize("NFD", name.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(r"\b(hell|licht|dunkel|light|dark|anthrazit|silber)", r"\1 ", plain)
    if re.search(r"\bral", plain):  # its German names are compounds; elsewhere “Brot” would be red
        plain = re.sub(r"(rot|blau|grun|gelb|braun|schwarz|weiss|grau|orange|beige)\b", r" \1", plain)
    words = set(re.findall(r"[^\W\d_]+", plain))
    found = {_NAMED[word] for word in words if word in _NAMED}
    if found & _KINDS_OF_GREY:
        found.discard(_NAMED["grey"])
    if len(found) != 1:
        return ""
    colour = found.pop()
    return _towards(colour, 255) if words & _LIGHT else _towards(colour, 0) if words & _DARK else colour


def usual_colours(names: list[str], known: Mapping[str, str]) -> dict[str, str]:
    """As `known`, else as the name says, else the least used of the palette that is unlike those that names say."""
    colours = {name: known[name] for name in names if WRITTEN.fullmatch(known.get(name, ""))}
    uses = Counter(colours.values())
    for name in names:
        if name not in colours and (called := colour_called(name)) and not uses[called]:
            colours[name], uses[called] = called, 1
    said = [_channels(colour) for colour in uses if colour not in PALETTE]
    spare = [own for own in PALETTE if all(dist(_channels(own), other) > _TOO_ALIKE for other in said)] or PALETTE
    for name in names:
        if name not in colours:
            colours[name] = min(spare, key=uses.__getitem__)
            uses[colours[name]] += 1
    return colours


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def _towards(colour: str, level: int) -> str:
    return "#" + bytes(round(own + (level - own) * _SHADE) for own in _channels(colour)).hex()
