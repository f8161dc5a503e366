# Writing JSON.
func thrown(f) { try { f() } catch Error as e { ret f'{type(e)}: {e}' } }

import json
print(json.dump({'b': (1, 0.1 + 0.2, 1e100, none), 'a': 10 ** 30, 1: true, none: {}})) # expect: {"b":[1,0.30000000000000004,1.0e+100,null],"a":1000000000000000000000000000000,"1":true,"null":{}}
print(json.dump('é"\\\n\x01')) # expect: "é\"\\\n\u0001"
print(json.dump({'a': [1, []]}, 2))
# expect: {
# expect:   "a": [
# expect:     1,
# expect:     []
# expect:   ]
# expect: }
print([json.dump([1], '\t')]) # expect: ['[\n\t1\n]']
enum Color { RED, GREEN }
shared = [Color.GREEN]
print(json.dump([shared, [shared], shared])) # expect: [[1],[[1]],[1]]
shared.push({'again': [shared]})
print(thrown(() -> json.dump([[[shared]]], 4))) # expect: RecursionError: Cannot write data that holds itself as JSON
print(thrown(() -> json.dump([nan]))) # expect: ValError: Cannot write nan as JSON
print(thrown(() -> json.dump({1}))) # expect: TypeError: Cannot write 'set' object as JSON
print(thrown(() -> json.dump({(1,): 2}))) # expect: TypeError: Cannot write 'tuple' object as a JSON key
