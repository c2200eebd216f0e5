#!/usr/bin/env python3
"""Prints seeded calls of the irrational functions, with their values according to mpmath.

    epilog-term/tests/irrational.py [ROUNDS [SEED]] > epilog-term/tests/it/irrational.txt

Each round has one argument of each kind for each function: ordinary, huge, tiny, and close to each place where the
function has a zero, a pole or an end of its domain. The test in `it/irrational.rs` reads the file.
"""

import decimal
import sys
from collections.abc import Iterator
from decimal import Decimal
from random import Random

import mpmath

# Enough for the sum of a huge and a tiny argument.
DIGITS = 1200
MOST_WHOLE_DIGITS = 100
MOST_PLACES = 20_000

TRIGONOMETRIC = ["sin", "cos", "tan"]
EXPONENTIAL = ["exp", "expm1", "sinh", "cosh"]
DELICATE_POINTS = {
    "log": [1],
    "log2": [1],
    "log10": [1],
    "log1p": [-1],
    "asin": [-1, 1],
    "acos": [-1, 1],
    "acosh": [1],
    "atanh": [-1, 1],
}
OTHERS = ["atan", "tanh", "asinh", "sqrt", "cbrt"]


def number(dice: Random, least_power: int, greatest_power: int) -> Decimal:
    """A positive number whose first digit stands for a power of ten between these."""
    digits = dice.choice([1, 3, 8, 20])
    units = dice.randrange(10 ** (digits - 1), 10**digits)
    return Decimal(units).scaleb(dice.randint(least_power, greatest_power) - digits + 1)


def signed(dice: Random, least_power: int, greatest_power: int) -> Decimal:
    return dice.choice([-1, 1]) * number(dice, least_power, greatest_power)


def arguments(dice: Random, name: str) -> Iterator[Decimal]:
    yield signed(dice, -1, 0)
    yield signed(dice, -30, -2)
    yield signed(dice, 1, 99)
    yield signed(dice, -330, -300)
    yield number(dice, -500, -330)
    for point in DELICATE_POINTS.get(name, []):
        for least_power, greatest_power in [(-3, -1), (-15, -4), (-40, -16)]:
            distance = number(dice, least_power, greatest_power)
            yield point - distance
            yield point + distance
    if name in TRIGONOMETRIC:
        for most_quarters in [2, 4, 10**6, 10**40]:
            angle = Decimal(mpmath.nstr(dice.randint(1, most_quarters) * mpmath.pi / 2, 200))
            yield round(angle, dice.choice([1, 5, 15, 30, 90]))
    if name in EXPONENTIAL:
        yield signed(dice, 1, 1)
        yield signed(dice, 2, 2)
        yield -number(dice, 2, 4)


def calls(dice: Random) -> Iterator[tuple[str, list[Decimal]]]:
    for name in [*TRIGONOMETRIC, *EXPONENTIAL, *DELICATE_POINTS, *OTHERS]:
        for argument in arguments(dice, name):
            yield name, [argument]
    ranges = [(-1, 1), (2, 99), (-330, -150), (-500, -300)]
    for first in ranges:
        for second in ranges:
            yield "atan2", [signed(dice, *first), signed(dice, *second)]
        yield "hypot", [signed(dice, *first), signed(dice, *first)]
        yield "pow", [number(dice, *first), signed(dice, -3, -1)]
        yield "pow", [number(dice, *first), dice.randint(-30, 30) + number(dice, -1, -1)]
    for power in [2, 6, 12, 25]:
        exponent = round(signed(dice, power, power)) + number(dice, -1, -1)
        yield "pow", [1 + signed(dice, -power - 1, -power), exponent]


def value(name: str, numbers: list[Decimal]) -> str:
    """The value to 20 digits, `overflow`, or nothing."""
    first, *others = [mpmath.mpf(str(argument)) for argument in numbers]
    if name == "cbrt":
        result = mpmath.sign(first) * mpmath.cbrt(abs(first))
    elif name == "log2":
        result = mpmath.log(first, 2)
    else:
        result = getattr(mpmath, "power" if name == "pow" else name)(first, *others)
    if mpmath.im(result) != 0 or not mpmath.isfinite(result):
        return ""
    if abs(result) >= 10**MOST_WHOLE_DIGITS:
        return "overflow"
    if abs(result) * 10**MOST_PLACES < 0.5:
        return "0"
    return str(mpmath.nstr(result, 20))


def main() -> None:
    rounds = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    dice = Random(int(sys.argv[2]) if len(sys.argv) > 2 else 1)
    decimal.getcontext().prec = DIGITS
    mpmath.mp.dps = DIGITS
    for _ in range(rounds):
        for name, numbers in calls(dice):
            spelled = ",".join(f"{argument:g}" for argument in numbers)
            print(f"{name}({spelled}) => {value(name, numbers)}".rstrip())


if __name__ == "__main__":
    main()
