x = 'elsewhere'
func busy(value) { str(1); ret value }
func fail() { int('?') }
func items(values) { for value in values { str(1); yield value } }
func take(iterable) { for item in iterable, ret item }
func lazy() { ret map(eval, ['x']) }
func ask() { ret eval('x') }
