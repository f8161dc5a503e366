import time
from time import DateTime
func fails(f) { try { f() } catch as e { print(type(e)) } }

start = time.clock()
time.sleep(0.01)
print(time.clock() - start >= 0.01, abs(time.now().tse - time.time()) < 60) # expect: true true
print(abs(time.localnow() - time.now()) < 60, time.now().tz) # expect: true UTC

t = DateTime(1000000000.25)
print(t) # expect: <time.DateTime '2001-09-09T01:46:40+0000'>
print(t.year, t.month, t.day, t.hour, t.min, t.sec, t.nano, t.tse) # expect: 2001 9 9 1 46 40 250000000 1000000000.25
print(time.format(-1), time.format(t, '%a %d %b %Y, %j, %%')) # expect: 1969-12-31T23:59:59+0000 Sun 09 Sep 2001, 252, %
print(time.ISO8601, time.format(t, time.ISO8601) == time.format(t)) # expect: %FT%T%z true

east = DateTime(t, '+05:30')
print(east.hour, east.min, east == t, {t: 1}[east], t < t + 1, (60 + t) - (t - 1)) # expect: 7 16 true 1 true 61.0

print(time.parse('1970-01-01T02:00:00+0100').tse) # expect: 3600.0
print(time.parse('1970-01-01T02:00:00+01:00').tse, time.parse('1970-01-02T00:00:00Z').tse) # expect: 3600.0 86400.0
print(time.format(time.parse('2024-02', '%Y-%m'))) # expect: 2024-02-01T00:00:00+0000
print(time.parse('01:30 PM', '%I:%M %p').hour, time.parse('2024 060', '%Y %j').day) # expect: 13 29
print(time.parse('86400', '%s').day, time.parse('30', '%M').min) # expect: 2 30

fails(() -> time.parse('2023-02-29', '%F')) # expect: ValError
fails(() -> time.parse('soon')) # expect: ValError
fails(() -> time.format(0, '%')) # expect: ValError
fails(() -> DateTime(1e18)) # expect: ValError
fails(() -> DateTime(nan)) # expect: ValError
fails(() -> DateTime(0, 'Mars/Olympus')) # expect: ValError
fails(() -> time.sleep(-1)) # expect: ValError
fails(() -> time.sleep('1')) # expect: TypeError
fails(() -> t + t) # expect: TypeError
