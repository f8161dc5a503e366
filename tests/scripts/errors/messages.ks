# Scripts compare these messages, so their wording is part of the language.
import m
func show(source) { try { eval(source) } catch as e { print(type(e), e.what.lines()[0]) } }

show('7 / 0') # expect: MathError Division by 0
show('7 // 0') # expect: MathError Division by 0
show('7 % 0') # expect: MathError Modulo by 0
show('2i % 3i') # expect: MathError Cannot 'mod' complex numbers
show('0 ** -3') # expect: MathError Cannot raise 0 to negative power
show('m.sqrt(-4)') # expect: MathError Invalid argument 'x', requirement 'x >= 0' failed
show('int(nan)') # expect: ValError Cannot convert 'nan' to int
show('int({})') # expect: TypeError Could not convert 'dict' object to 'int'
show('hash({1})') # expect: TypeError 'set' object is not hashable
show('str[]') # expect: TemplateError 'str' cannot be templated
show("{'a': 1}['z']") # expect: KeyError 'z'
show('[0, 1][2]') # expect: IndexError Index out of range
show('unheard_of') # expect: NameError Unknown name: 'unheard_of'
show('object().size') # expect: AttrError 'object' object had no attribute 'size'
show('chr(1, 2, 3)') # expect: ArgError Given extra arguments, only expected 1, but given 3
show('import nowhere') # expect: ImportError Failed to import 'nowhere'
show("open('absent.txt')") # expect: OSError[2] Failed to open 'absent.txt' (No such file or directory)
show('assert 2 < 1') # expect: AssertError Assertion failed: '2 < 1'
show('while ]') # expect: SyntaxError Unexpected token
show('3xyz') # expect: SyntaxError Unexpected token, expected ';', newline, or EOF after
