"""Numbers as they are typed on a command line."""

from decimal import Decimal, InvalidOperation

from hullgeom.core.errors import InputError

MOST_VALUES = 100_000


def parse_list(option: str, text: str | None) -> list[float] | None:
    """`1,2,5`, or `0:90:5` with both ends included, or a mixture. Decimal steps are exact."""
    if text is None:
        return None
    values: list[Decimal] = []
    for part in text.split(","):
        numbers = [_number(option, text, word) for word in part.split(":")]
        if len(numbers) == 1:
            values += numbers
            continue
        if len(numbers) != 3 or numbers[2] == 0:
            raise InputError(
                f'{option} "{text}": a range is first:last:step, such as 0:90:5, with a step that is not 0.'
            )
        first, last, step = numbers
        step = abs(step).copy_sign(last - first)
        if len(values) + (last - first) / step > MOST_VALUES:
            raise InputError(f'{option} "{text}" has more than {MOST_VALUES} values. Use a larger step.')
        steps = [first + k * step for k in range(int((last - first) / step) + 1)]
        values += steps if steps[-1] == last else [*steps, last]
    return [float(value) for value in values]


def parse_point(option: str, text: str) -> list[float]:
    """`X,Y,Z`."""
    words = text.split(",")
    if len(words) != 3:
        raise InputError(f'{option} "{text}" must be three numbers, X,Y,Z. Write decimals with a point.')
    return [float(_number(option, text, word)) for word in words]


def _number(option: str, text: str, word: str) -> Decimal:
    try:
        number = Decimal(word)
        if number.is_finite() and abs(number.adjusted()) < 100:
            return number
    except InvalidOperation:
        pass
    raise InputError(f'{option} "{text}": "{word}" is not a number. Write values such as 1,2.5,4 or 0:90:5.')
