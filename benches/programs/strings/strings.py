"""Writes a table as text, splits it up again and reports on it: formatting, joining, splitting
and appending.
"""

import sys

NAMES = ["bolt", "hex nut", "washer", "wood screw", "rivet"]


def write_table(batch: int) -> str:
    rows = []
    for i in range(100):
        serial = batch * 100 + i
        rows.append(f"{serial},{NAMES[serial % 5]},{serial % 977 / 4:.2f}")
    return "\n".join(rows)


def report(table: str) -> str:
    text = ""
    for row in table.split("\n"):
        serial, name, price = row.split(",")
        label = name.replace(" ", "_").upper()
        text += f"{label:<12}#{int(serial) % 1000:03} costs {price};"
    return text


def main(batches: int) -> None:
    length = 0
    text = ""
    for batch in range(batches):
        text = report(write_table(batch))
        length += len(text) + text.find("HEX_NUT")
    print(length, text[:56])


n = int(sys.argv[1]) if len(sys.argv) > 1 else 7000
main(n)
