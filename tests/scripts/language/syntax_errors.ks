func verdict(source) {
    try { eval(source) } catch SyntaxError { ret 'no' }
    ret 'ok'
}
print(*map(verdict, ["'\\q'", '2def', 'for }', '(1', "'a", '1 +', '1 2', 'if = 1'])) # expect: no no no no no no no no
print(*map(verdict, ['break', 'cont', 'throw', 'while true { func f() { break } }'])) # expect: no no no no
print(*map(verdict, ['1 = 2', 'f() = 1', 'true = 1', '(a, *b, *c) = [1]', '1++', '(a, b) += 1'])) # expect: no no no no no no
print(*map(verdict, ['func f(a, a) {}', 'func f(*a, *b) {}', 'else {}', 'func f() { outer nope; nope = 1 }'])) # expect: no no no no
print(verdict('(' * 500 + '1' + ')' * 500), verdict('(' * 20000 + '1' + ')' * 20000)) # expect: ok no

# Nothing runs if any of it is wrong.
eval('print(1); break') # error: SyntaxError: 'break' is only allowed in a loop
