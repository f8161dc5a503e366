größe = 2; 長さ = 3; print(größe * 長さ) # expect: 6
∀ x ∈ [1], print((y → y + 1)(x)) # expect: 2
y = 1 +
    2 \
    + 3
print (y) # expect: 6

handlers = [
    func (a) {
        b = a + 1
        ret b * 2
    },  # a comment inside brackets
]
print(handlers[0](1)) # expect: 4

if false { print(1) }

elif false { print(2) }
# a comment between clauses
else { print(3) } # expect: 3

try { 1 / 0 }
catch { print('caught') } # expect: caught
finally print('done') # expect: done

o = object(); o.if = 1; o.none = 2; o.ret = 3
print(o.if + o.none + o.ret) # expect: 6
'A string on its own does nothing.'
...
;;
print(type(1), type(func {}), enum.make('E', [('A', 0)]).A) # expect: int func E.A
