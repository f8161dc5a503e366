# Reads and runs Lisp programs, with environments that extend dict.

import os

N = int(os.argv[1]) if len(os.argv) > 1 else 60

type Env extends dict {
    func lookup(self, name) { ret self[name] if name in self else self.parent.lookup(name) }
}

func read(tokens) {
    token = tokens.pop()
    if token != '(', ret int(token) if token.isnum() else token
    form = []
    while tokens[-1] != ')', form.push(read(tokens))
    tokens.pop()
    ret form
}

func procedure(params, body, env) {
    ret func (*args) {
        inner = Env(zip(params, args))
        inner.parent = env
        ret evaluate(body, inner)
    }
}

func evaluate(x, env) {
    match x {
        name: str => { ret env.lookup(name) }
        n: int => { ret n }
        ('if', test, yes, no) => { ret evaluate(yes if evaluate(test, env) else no, env) }
        ('def', name, params, body) => { env[name] = procedure(params, body, env) }
        (head, *rest) => { ret evaluate(head, env)(*[evaluate(a, env) for a in rest]) }
    }
}

top = Env({'+': (*xs) -> sum(xs), '-': (a, b) -> a - b, '<': (a, b) -> a < b})
run = text -> evaluate(read(text.replace('(', ' ( ').replace(')', ' ) ').split()[::-1]), top)
run('(def fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))')
run('(def tri (n acc) (if (< n 1) acc (tri (- n 1) (+ acc n))))')
print(sum(run(f'(+ (fib {10 + i % 6}) (tri {i % 40} 0))') for i in range(N)))
