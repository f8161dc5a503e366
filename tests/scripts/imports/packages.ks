import _shapes.square
# expect: package
print(_shapes.name, _shapes.square.area(3), square ?? 'unbound') # expect: shapes 9 unbound
import _shapes.square as sq
from _shapes.square import area
from _shapes import circle
print(sq === _shapes.square, area(2), circle.sides) # expect: true 4 0
from _shapes import nope # error: ImportError: Failed to import 'nope' from '_shapes'
