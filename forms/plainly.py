"""Values and verdicts as JSON types, with decimals as strings so that no digit is lost."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import Any


def plainly(value: Any) -> Any:
    """A dataclass becomes an object of its fields, less those that stand at their default."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {key: plainly(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [plainly(entry) for entry in value]
    if is_dataclass(value):
        held = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: plainly(entry) for field, entry in held if entry != field.default}
    return value
