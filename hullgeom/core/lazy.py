"""Values that are worked out on first use."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Generic, TypeVar
from weakref import WeakKeyDictionary

Owner = TypeVar("Owner")
Value = TypeVar("Value")


class lazy(Generic[Value]):
    """A cached property. Before Python 3.12, that of functools lets only one thread at a time compute it."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, _: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._compute.__name__] = self._compute(instance)
        return value


def once_for_each(compute: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Keep a function's value for as long as its argument lives."""
    known: WeakKeyDictionary[Owner, Value] = WeakKeyDictionary()

    @wraps(compute)
    def remembered(owner: Owner) -> Value:
        if (value := known.get(owner)) is None:
            value = known[owner] = compute(owner)
        return value

    return remembered
