print({}.get('k')?.upper().lower(), 'a'?.upper(), none?[0], [5]?[0], ''?.upper() == '') # expect: none A none 5 true
print(none?.f(print('not evaluated'))[1].x, (none?.a).b ?? 'brackets end it') # expect: none brackets end it
func next_of(node) { node = node?.next?.next; ret node }
a = object(); a.next = object(); a.next.next = 7
for i in range(3), next_of(a)
print(next_of(a), next_of(none)) # expect: 7 none

sub = (a, b) -> a - b
print(5 |> sub(3) |> str, 1 + 2 |> sub(*[1]), nope |> str ?? 'failed', 'a' |> ', '.join) # expect: 2 2 failed a
total = range(1, 5)
    .map(n -> n * n)
    # a comment may come between
    .sum()
    |> sub(1)
print(total) # expect: 29
