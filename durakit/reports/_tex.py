"""TeX as JupyterLab accepts it, rewritten for the reports' stricter typesetters."""

import re

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_SWITCHES = {rf"\{name}": rf"\math{name}" for name in ("rm", "bf", "it", "cal", "sf", "tt", "frak")}
_SWITCHES |= {r"\scr": r"\mathscr", r"\mit": r"\mathit"}
_OPENS = ("{", r"\left", r"\begin")
_CLOSES = ("}", r"\right", r"\end")
_BREAKS = ("&", "\\\\", r"\over")


def modern(tex: str) -> str:
    r"""`tex` with each old font switch, which lasts to the end of its group, as a command.

    >>> print(modern(r"i_{\rm corr} + {\cal L}"))
    i_{\mathrm{ corr}} + {\mathcal{ L}}
    """
    parts = []
    switched = [False]  # for each open group
    for token in _TOKEN.findall(tex):
        if switched[-1] and token in (*_SWITCHES, *_CLOSES, *_BREAKS):
            parts.append("}")
            switched[-1] = False
        if token in _SWITCHES:
            token, switched[-1] = _SWITCHES[token] + "{", True
        elif token in _OPENS:
            switched.append(False)
        elif token in _CLOSES and len(switched) > 1:
            switched.pop()
        parts.append(token)
    return "".join(parts) + "}" * switched[-1]
