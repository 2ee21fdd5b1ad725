"""Callers in Python: take their values, and tell them of arguments where errors name flags."""

import inspect
import re
import shlex
from contextlib import suppress
from datetime import date, tzinfo
from functools import wraps
from numbers import Number
from types import NoneType
from typing import Any, get_args

from sequencing.errors import InputError

_SWITCHES = ("departures", "prove", "reassign", "simulate", "skip-bad-rows")
_RENAMED = {
    "buffer": "buffer_s",
    "capacity-delay": "capacity_delay_s",
    "column": "columns",
    "estimate-error": "estimate_error_s",
    "go-arounds": "go_arounds_percent",
    "notice": "notice_s",
    "pop-ups": "pop_ups_percent",
    "scan": "scan_s",
    "separated": "separated_percent",
    "speed-error": "speed_error_percent",
    "time-limit": "time_limit_s",
}
_QUOTED = r"""'[^'\n]*'|"[^"\n]*\""""
_SIMPLE = {int: "a whole number", float: "a number", str: "text", date: "a day, like 2026-06-01"}
_WORD = r"[^\s,;:)]"
# A flag and its value, which is anything but the next word of the sentence. Or the user's text.
_FLAG = re.compile(
    rf"(?<![^\s(`])--(?P<flag>[a-z]+(?:-[a-z]+)*)(?![\w/=]|\.\w)"
    rf"(?: (?P<value>{_QUOTED}|[\w.]+={_WORD}*|(?:[A-Z]|-?\d){_WORD}*(?<!\.)|(?:s|min|nan|inf)\b))?"
    rf"|(?<!\w)(?:{_QUOTED})"
)
_LITERAL = re.compile(rf"{_QUOTED}|-?[\d.]+(e[+-]?\d+)?|nan|inf")


def with_arguments(message: str) -> str:
    """`--runways 0` becomes `runways=0`, and so on."""
    return _FLAG.sub(_joined, message).replace("}, columns={", ", ")


def _joined(match: re.Match[str]) -> str:
    """Flags in a row become arguments that can be pasted."""
    is_followed = match["flag"] and match.string.startswith(" --", match.end())
    return _argument(match) + ("," if is_followed else "")


def _argument(match: re.Match[str]) -> str:
    flag, value = match["flag"], match["value"]
    if flag is None:
        return match[0]
    name = _RENAMED.get(flag, flag.replace("-", "_"))
    if flag in _SWITCHES:
        return f"{name}=True{f' {value}' if value else ''}"
    if value is None:
        return f"{name}=..."
    if flag in ("column", "vary") and "=" in value:
        key, _, given = shlex.split(value)[0].partition("=")
        shown = f"[{given}]" if flag == "vary" else given if given == "..." else repr(given)
        return f"{name}={{{key!r}: {shown}}}"
    return f"{name}={value if _LITERAL.fullmatch(value) else repr(value)}"


def _plain(value: Any, name: str = "") -> Any:
    """What a notebook has to hand, as the planner takes it."""
    if isinstance(value, Number) and hasattr(value, "item"):
        return value.item()  # NumPy's numbers overflow where Python's do not.
    if name == "date" and isinstance(value, str):
        with suppress(ValueError):
            return date.fromisoformat(value)
    return str(value) if isinstance(value, tzinfo) else value


def _mistyped(function: Any, keywords: dict[str, Any]) -> str | None:
    """Of the arguments that should be a number, text or a day, the first that is not."""
    for name, value in keywords.items():
        hint = function.__annotations__.get(name)
        kind, *others = get_args(hint) or (hint,)
        is_simple = kind in _SIMPLE and others in ([], [NoneType])
        if is_simple and not isinstance(value, int | hint if kind is float else hint):
            return f"{name}={value!r:.60}: expected {_SIMPLE[kind]}"
    return None


def for_python(offered: Any, package: str) -> Any:
    """What a package offers: a function whose errors name arguments, or anything else as it is."""
    if not inspect.isfunction(offered):
        return offered

    @wraps(offered)
    def public(*arguments: Any, **keywords: Any) -> Any:
        plain = {name: _plain(value, name) for name, value in keywords.items()}
        try:
            return offered(*map(_plain, arguments), **plain)
        except (TypeError, AttributeError) as error:
            if fault := _mistyped(offered, plain):
                raise TypeError(fault) from error
            raise
        except InputError as error:
            error.args = (with_arguments(str(error)),)
            raise

    public.__module__ = package  # Where pickle looks for it.
    return public
