"""Reads and runs Lisp programs, with environments that extend dict."""

import sys
from typing import Callable, Union

N = int(sys.argv[1]) if len(sys.argv) > 1 else 60

Form = Union[int, str, list]
Value = Union[int, Callable, None]


class Env(dict):
    def lookup(self, name: str) -> Value:
        return self[name] if name in self else self.parent.lookup(name)


def read(tokens: list[str]) -> Form:
    token = tokens.pop()
    if token != "(":
        return int(token) if token.isdigit() else token
    form = []
    while tokens[-1] != ")":
        form.append(read(tokens))
    tokens.pop()
    return form


def procedure(params: list[str], body: Form, env: Env) -> Value:
    def call(*args: Value) -> Value:
        inner = Env(zip(params, args))
        inner.parent = env
        return evaluate(body, inner)

    return call


def evaluate(x: Form, env: Env) -> Value:
    if isinstance(x, str):
        return env.lookup(x)
    if isinstance(x, int):
        return x
    if x[0] == "if":
        _, test, yes, no = x
        return evaluate(yes if evaluate(test, env) else no, env)
    if x[0] == "def":
        _, name, params, body = x
        env[name] = procedure(params, body, env)
    else:
        head, *rest = x
        return evaluate(head, env)(*[evaluate(a, env) for a in rest])


top = Env({"+": lambda *xs: sum(xs), "-": lambda a, b: a - b, "<": lambda a, b: a < b})


def run(text: str) -> Value:
    return evaluate(read(text.replace("(", " ( ").replace(")", " ) ").split()[::-1]), top)


run("(def fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))")
run("(def tri (n acc) (if (< n 1) acc (tri (- n 1) (+ acc n))))")
print(sum(run(f"(+ (fib {10 + i % 6}) (tri {i % 40} 0))") for i in range(N)))
