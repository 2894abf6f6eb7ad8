"""Formulas saved as 0 by a program that asks for recalculation: a true result, or only a placeholder?"""

import ast
import html
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

_PLACE = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)")
_CELL = re.compile(
    rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"([^>]*)>\s*'
    rb"(?:(<(?:\w+:)?f\b[^>]*>)(?:([^<]*)</[\w:]+>)?)?\s*<(?:\w+:)?v>([^<]*)<"
)
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[..., float]] = {"MAX": max, "MIN": min, "SUM": sum}
_LONGEST = 200


def true_zeros(xml: bytes) -> set[bytes]:
    """The places in a sheet whose 0 can be believed.

    Plain arithmetic is worked out. Any other formula is believed where most in its column have a result.
    """
    numbers: dict[str, float | None] = {}
    formulas, lead = {}, dict[bytes, int]()
    for column, row, attributes, is_formula, formula, value in _CELL.findall(xml):
        is_zero = is_formula and value == b"0"
        is_number = b' t="' not in attributes.replace(b' t="n"', b"") and value
        numbers[(column + row).decode()] = float(value) if is_number and not is_zero else None
        if is_formula:
            lead[column] = lead.get(column, 0) + (-1 if is_zero else 1)
        if is_zero:
            formulas[column, row] = html.unescape(formula.decode())
    believed = set()
    for (column, row), formula in formulas.items():
        result = _result(formula, numbers)
        if result == 0 or (result is None and lead[column] > 0):
            numbers[(column + row).decode()] = 0
            believed.add(column + row)
    return believed


def _result(formula: str, numbers: Mapping[str, float | None]) -> float | None:
    if len(formula) > _LONGEST:
        return None
    try:
        return _value(ast.parse(formula.replace("$", ""), mode="eval").body, numbers)
    except (SyntaxError, ValueError, KeyError, TypeError, ArithmeticError):
        return None


def _value(node: ast.expr, numbers: Mapping[str, Any]) -> float:
    match node:
        case ast.Constant(int() | float() as number):
            return number
        case ast.Name(place) if _PLACE.fullmatch(place):
            return float(numbers[place])
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_value(operand, numbers))
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, numbers), _value(right, numbers))
        case ast.Call(ast.Name(name), arguments):
            return _FUNCTIONS[name]([_value(argument, numbers) for argument in arguments])
    raise ValueError
