import os

func attempt(f) {
    try { print(f()) } catch Error as e { print(type(e), e) }
}

total = [0]
lock = os.mutex()
func work(turns) {
    for i in range(turns) {
        lock.lock()
        total[0] += 1
        lock.unlock()
    }
}

lock.lock()
threads = [os.thread(work, (200,)) for i in range(3)]
print(threads[0], threads[0].isalive()) # expect: <os.thread 'thread-1'> false
for t in threads, t.start()
print(threads[0].isalive(), lock.trylock()) # expect: true false
lock.unlock()
for t in threads, t.join()
print(total[0], threads[0].isalive(), lock.trylock()) # expect: 600 false true

attempt(lock.lock) # expect: Error Deadlock: the mutex is locked, and no thread can unlock it
lock.unlock()
attempt(lock.unlock) # expect: Error The mutex is not locked
attempt(threads[0].start) # expect: Error Thread 'thread-1' was already started
attempt(os.thread(work, (), 'idle').join) # expect: Error Thread 'idle' was not started
attempt(() -> os.thread(1)) # expect: TypeError Expected 'f' to be callable, but got 'int' object

selfish = os.thread(() -> attempt(selfish.join), (), 'selfish')
selfish.start()
selfish.join() # expect: Error Thread 'selfish' cannot join itself

leaver = os.thread(exit, (3,))
leaver.start()
leaver.join()
print('still here') # expect: still here

# Threads that block on one stream let the writer run, and each line goes to one of them.
reader, writer = os.pipe()
lines = []
func consume() { for line in reader, lines.push(int(line)) }
consumers = [os.thread(consume) for i in range(2)]
for t in consumers, t.start()
for i in range(50), writer.printf('%i\n', i)
writer.close()
for t in consumers, t.join()
lines.sort()
print(lines == list(range(50))) # expect: true
