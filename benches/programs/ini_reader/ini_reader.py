"""Reads INI files, guessing the type of each value."""

import sys

N = int(sys.argv[1]) if len(sys.argv) > 1 else 1200


class Random:
    def __init__(self, seed: int) -> None:
        self.state = seed

    def below(self, n: int) -> int:
        self.state = (self.state * 1664525 + 1013904223) & 0xFFFFFFFF
        return (self.state >> 10) % n

    def choice(self, xs: list[object]) -> object:
        return xs[self.below(len(xs))]


rng = Random(269)


def convert(text: str) -> object:
    if text.lower() in ("yes", "no"):
        return text.lower() == "yes"
    try:
        return int(text)
    except ValueError:
        return [part.strip() for part in text.split(",")] if "," in text else text


def parse(text: str) -> dict[str, dict[str, object]]:
    config = {}
    for line in text.splitlines():
        line = line.split(";")[0].strip()
        if not line:
            continue
        if line.startswith("[") and line.endswith("]"):
            section = config.setdefault(line[1:-1], {})
        else:
            key, value = line.split("=", 1)
            section[key.strip().lower()] = convert(value.strip())
    return config


total = 0
for _ in range(N):
    text = "; generated\n"
    for _ in range(10):
        text += f"\n[host{rng.below(20)}]\n"
        for _ in range(12):
            value = rng.choice(["Yes", "no", 8080, 25, "a, b, c", "/var/log ; path"])
            text += f"  Key{rng.below(30)} = {value}\n"
    total += sum(
        v if isinstance(v, int) else len(v) for s in parse(text).values() for v in s.values()
    )
print(total)
