"""A register machine that branches on the type of each instruction, then on an int."""

import sys

# PyPy 3.9 has no `match`, so the branches are chains of `if`.


class Load:
    def __init__(self, value: int) -> None:
        self.value = value


class Swap:
    pass


class Apply:
    def __init__(self, operator: int) -> None:
        self.operator = operator


def apply(operator: int, a: int, b: int) -> int:
    if operator == 0:
        return a + b
    if operator == 1:
        return abs(a - b)
    if operator == 2:
        return a * b
    if operator in (3, 4):
        return max(a, b) + operator
    return a + 1


def run(program: list[object], a: int) -> int:
    b = 1
    for instruction in program:
        if isinstance(instruction, Load):
            b = instruction.value
        elif isinstance(instruction, Swap):
            a, b = b, a
        elif isinstance(instruction, Apply):
            a = apply(instruction.operator, a, b) % 10007
        b += a % 2
    return a + b


def main(rounds: int) -> None:
    program: list[object] = []
    seed = 1
    for _ in range(1000):
        seed = seed * 16807 % 2147483647
        if seed % 5 == 0:
            program.append(Load(seed % 97))
        elif seed % 5 == 1:
            program.append(Swap())
        else:
            program.append(Apply(seed % 6))
    total = 0
    for i in range(rounds):
        total += run(program, i % 10007)
    print(total)


n = int(sys.argv[1]) if len(sys.argv) > 1 else 90000
main(n)
