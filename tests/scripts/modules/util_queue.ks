# util.Queue
func failure(f) { try { f() } catch as e { ret f'{type(e)}: {e}' } }

import util
q = util.Queue([1, 2]); q.push(3, 4)
print(q.pop(), q.peek(), q, len(q), q[0], q[-1], 3 in q, q.sum(), q == util.Queue((2, 3, 4)))
# expect: 1 2 util.Queue([2, 3, 4]) 3 2 4 true 9 true

# An iterator keeps its place while the front is cut off.
q = util.Queue(range(100).map(str))
walk = iter(q)
next(walk)
for n in range(70), q.pop()
q.push('end')
print(next(walk), walk.last(), len(q))
# expect: 70 end 31
q.clear(); q.push(q)
twin = deepcopy(q)
print(q, twin[0] === twin, copy(q)[0] === q)
# expect: util.Queue([util.Queue([...])]) true true
type Named extends util.Queue { func __init(self, name) { self.name = name } }
n = Named('jobs'); n.push(1)
print(n, copy(n).name)
# expect: Named([1]) jobs
print(failure(() -> util.Queue().pop()))
# expect: IndexError: The queue is empty
print(failure(() -> util.Queue.pop([])))
# expect: TypeError: Expected 'self' to be a util.Queue, but got 'list' object
