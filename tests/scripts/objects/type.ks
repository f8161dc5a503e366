func fails(f) { try { f() } catch as e { print(type(e), e) } }

type A { 'About A.'; n = 1 }
type B extends A { k = 2 }
print(type(B()), type(B), type(type), type(1)) # expect: B type type int
print(B.__name, B.__fullname, B.__base, A.__base, object.__base) # expect: B B A object none
print(A.__doc, B.__doc, B.__attr) # expect: About A. none {'k': 2}
print(func.__name, type.__name, module.__name) # expect: func type module
print(issub(B, A), issub(A, B), issub(B, (int, (str, A))), isinst(B(), ())) # expect: true false true false
fails(() -> issub(1, A)) # expect: TypeError Expected 'tp' to be a type, but got 'int' object
fails(() -> isinst(1, 1)) # expect: TypeError Expected 'of' to be a type or a tuple of types, but got 'int' object

enum Color { RED, GREEN = 5 }
print(list(Color)) # expect: [Color.RED, Color.GREEN]
fails(() -> list(A)) # expect: TypeError The type 'A' is not iterable

type Box { __template = () }
print(Box[int], Box[int] === Box[int], Box[int] === Box[str]) # expect: Box[int] true false
print(Box[1, 'a'], Box[1, 'a'].__template, isinst(Box[int](), Box)) # expect: Box[1, 'a'] (1, 'a') true
print(indexable(Box), indexable(A)) # expect: true false
fails(() -> A[int]) # expect: TemplateError 'A' cannot be templated
fails(() -> Box[]) # expect: TemplateError A template of 'Box' needs at least one argument
fails(() -> Box[[]]) # expect: TypeError 'list' object is not hashable
