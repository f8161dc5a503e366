# The ends of the calendar, fractions, and the local zone.
import os
import time
from time import DateTime
func show(t) { ret time.format(t, '%F %T %Z') }

last = time.parse('9999-12-31T23:59:59-1200')
print(last, int(last.tse), time.format(last, '%s')) # expect: <time.DateTime '9999-12-31T23:59:59-1200'> 253402343999 253402343999
print(DateTime(253402343999, '-12:00') == last, (last + 1) ?? 'past', DateTime(last, 'UTC') ?? 'past') # expect: true past past
print(time.parse('0001-01-01T00:00:00+1400').year, time.parse('-9999-01-01', '%F').day) # expect: 1 1
print(time.format(time.parse('0500-06-01', '%F'), '%C %y %D')) # expect: 05 00 06/01/00
print(time.format(time.parse('-1 95', '%C %y'), '%F %C %y %D')) # expect: -0005-01-01 -1 95 01/01/95

print([DateTime(it).nano for it in [1700000000.123, 1700000000.999999, -0.1, 0.9999999999, 1e-300]])
# expect: [123000000, 999999000, 900000000, 0, 0]
print(DateTime(1.123).tse == 1.123, (DateTime(0) + 1700000000.007).nano) # expect: true 7000000
print(time.format(-1.5, '%s %T.%f %3f'), time.format(-1e-9, '%s %N')) # expect: -2 23:59:58.500000 500 -1 999999999

os.setenv('TZ', 'JST-9')
print(show(DateTime(0, 'local')), time.localnow().tz) # expect: 1970-01-01 09:00:00 JST +0900
os.setenv('TZ', 'EST5EDT,M3.2.0,M11.1.0')
print(show(DateTime(253402300799, 'local'))) # expect: 9999-12-31 18:59:59 EST
print(time.parse('2024-11-03 01:30 EST', '%F %R %Z') - time.parse('2024-11-03 01:30 EDT', '%F %R %Z')) # expect: 3600.0
print(time.parse('2024-03-10 02:30 EST', '%F %R %Z') ?? 'skipped') # expect: skipped
os.setenv('TZ', '')
print(show(DateTime(0, 'local'))) # expect: 1970-01-01 00:00:00 UTC
os.setenv('TZ', ':/etc/localtime')
system = show(DateTime(0, 'local'))
os.setenv('TZ', 'XYZ-3:21')
print(DateTime(0, 'local').min) # expect: 21
os.setenv('TZ', none)
print(show(DateTime(0, 'local')) == system) # expect: true
