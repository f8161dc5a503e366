enum Color { RED, GREEN = 7, BLUE, CRIMSON = 0 }
print(Color.RED, Color.BLUE.name, Color.BLUE.value, Color('GREEN'), Color(8), Color(0) === Color.RED)
# expect: Color.RED BLUE 8 Color.GREEN Color.BLUE true
print([member for member in Color])
# expect: [Color.RED, Color.GREEN, Color.BLUE, Color.CRIMSON]
print(Color.GREEN + 1, -Color.GREEN, Color.GREEN as int, Color.GREEN == 7, bool(Color.RED), {7: 'a'}[Color.GREEN])
# expect: 8 -7 7 true false a
Size = enum.make('Size', [('SMALL', 1), ('HUGE', 2 ** 200)])
print(Size.SMALL, Size(2 ** 200), list(enum.make('Way', {'UP': 1})), issub(Size, int))
# expect: Size.SMALL Size.HUGE [Way.UP] true
Color.describe = self -> self.name.lower()
print(Color.BLUE.describe(), len(list(Color)))
# expect: blue 4
print(true + true, true & true, ~true, +true, true.name, list(bool), issub(bool, enum), bool(), bool([0]))
# expect: 2 1 -2 1 true [false, true] true false true

func thrown(f) {
    try { f() } catch as e { ret f'{type(e)}: {e}' }
}
print(thrown(() -> Color('PINK')))
# expect: ValError: Enum 'Color' has no member 'PINK'
print(thrown(() -> Color(1)))
# expect: ValError: Enum 'Color' has no member 1
print(thrown(() -> Color([])))
# expect: TypeError: Expected 'obj' to be a str or an int, but got 'list' object
print(thrown(() -> enum.make('E', [('A', 1), ('A', 2)])))
# expect: ValError: Enum 'E' has two members named 'A'
print(thrown(() -> enum.make('E', [('A', 1.5)])))
# expect: TypeError: Expected 'A' to be an int, but got 'float' object
print(thrown(() -> enum.make('E', ['A'])))
# expect: TypeError: Expected a (name, value) pair, but got 'A'
print(thrown(() -> int.__new(bool, 5)))
# expect: TypeError: 'int.__new' cannot make a member of 'bool'
