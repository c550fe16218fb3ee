"""A figure's words as text for matplotlib, with or without `text.usetex`."""

import re
import unicodedata
from typing import Any

from matplotlib import rcParams
from matplotlib.mathtext import MathTextParser

# A mark and its text: plain, `_` or `^`. After `$` come the user's own formula, and our pieces for it.
Piece = list[Any]

SCRIPTS = {"_": "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎", "^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"}
PLAIN = str.maketrans("".join(SCRIPTS.values()), 2 * "0123456789+-=()")
# What LaTeX takes only in a formula.
SIGNS = {
    "≤": r"\leq",
    "≥": r"\geq",
    "−": "-",
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≈": r"\approx",
    "∞": r"\infty",
    "√": r"\surd",
    "→": r"\to",
    "‖": r"\|",
    "′": "'",
    "<": "<",
    ">": ">",
    "|": "|",
    "\\": r"\backslash",
    "~": r"\sim",
    "^": r"\wedge",
}


def typeset(pieces: list[Piece]) -> str:
    """The user's formulas go in as typed, and all other signs stay text."""
    parts: list[tuple[str, str]] = []
    for mark, text in flattened(pieces):
        if parts and mark == parts[-1][0] != "$":
            parts[-1] = (mark, parts[-1][1] + text)
        else:
            parts.append((mark, text))
    # Two formulas in a row become one, since `$$` would begin a displayed one.
    return re.sub(r"(?<!\\)\$\$", " ", "".join(written(mark, text) for mark, text in parts))


def flattened(pieces: list[Piece]) -> list[tuple[str, str]]:
    parts: list[tuple[str, str]] = []
    for mark, text, *ours in pieces:
        if mark == "$":
            parts += [(mark, text)] if is_understood(text) else flattened(ours[0])
        else:
            parts += [(mark or script_of(letter), letter.translate(PLAIN)) for letter in text]
    return parts


def script_of(letter: str) -> str:
    return next((mark for mark, letters in SCRIPTS.items() if letter in letters), "")


def is_understood(formula: str) -> bool:
    try:
        return bool(rcParams["text.usetex"] or MathTextParser("path").parse(f"${formula}$"))
    except ValueError:
        return False


def written(mark: str, text: str) -> str:
    if mark == "$":
        return f"${text}$"
    if mark:
        letters = "".join(in_formula(letter) or re.sub(r"([_%#${}])", r"\\\1", letter) for letter in text)
        font = "mathrm" if rcParams["text.usetex"] else "mathregular"
        return f"${{}}{mark}{{\\{font}{{{letters}}}}}$"
    if not rcParams["text.usetex"]:
        return text.replace("$", r"\$")
    return "".join(f"${sign}$" if (sign := in_formula(c)) else re.sub(r"([_%&#${}])", r"\\\1", c) for c in text)


def in_formula(letter: str) -> str:
    """Its command, if it is one of our signs or a small Greek letter."""
    name = unicodedata.name(letter, "").replace("LAMDA", "LAMBDA")
    if re.fullmatch("GREEK SMALL LETTER [A-Z]+", name):
        return f"\\{name.split()[-1].lower()} "
    return f"{SIGNS[letter]} " if letter in SIGNS else ""
