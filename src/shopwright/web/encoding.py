"""JSON that any client can parse."""

import json
from typing import Any

from shopwright.tables.faults import InputError
from shopwright.tables.schema import Row


def to_json(value: Any) -> str:
    try:
        return json.dumps(value, allow_nan=False, default=_plain, separators=(",", ":"))
    except ValueError:  # JSON has no infinity. As text it is still refused, where null would be a blank.
        return to_json(json.loads(json.dumps(value, default=_plain), parse_constant=str))


def refusal(error: InputError | None) -> Row:
    """Faults as the command line's `--json` gives them."""
    return {
        "errors": [vars(fault) for fault in error.faults] if error else [],
        "more_errors": error.more if error else 0,
    }


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    return list(value) if isinstance(value, range) else str(value)
