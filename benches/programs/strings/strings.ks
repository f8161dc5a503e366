# Writes a table as text, splits it up again and reports on it: formatting, joining, splitting
# and appending.

import os

NAMES = ['bolt', 'hex nut', 'washer', 'wood screw', 'rivet']

func write_table(batch) {
    rows = []
    for i in range(100) {
        serial = batch * 100 + i
        rows.push(f'{serial},{NAMES[serial % 5]},{serial % 977 / 4:.2f}')
    }
    ret '\n'.join(rows)
}

func report(table) {
    text = ''
    for row in table.split('\n') {
        serial, name, price = row.split(',')
        label = name.replace(' ', '_').upper()
        text += f'{label:<12}#{int(serial) % 1000:03} costs {price};'
    }
    ret text
}

func main(batches) {
    length = 0
    text = ''
    for batch in range(batches) {
        text = report(write_table(batch))
        length += len(text) + text.find('HEX_NUT')
    }
    print(length, text[:56])
}

n = int(os.argv[1]) if len(os.argv) > 1 else 7000
main(n)
