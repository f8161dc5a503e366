# No field of a text is dropped, and a contradiction or an impossible date is refused.
import time
func read(text, format) { ret time.format(time.parse(text, format), '%F %T') ?? 'refused' }
func why(text, format) { try { time.parse(text, format) } catch ValError as e { ret str(e).split('(')[1] } }

print(read('2020-W53-7', '%G-W%V-%u'), read('25 01 Mon', '%g %V %a')) # expect: 2021-01-03 00:00:00 2024-12-30 00:00:00
print(read('2024 10 0', '%Y %U %w'), read('2024 10 0', '%Y %W %w')) # expect: 2024-03-10 00:00:00 2024-03-10 00:00:00
print(why('2021-W53-1', '%G-W%V-%u')) # expect: 2021 has no such day in ISO week 53)
print(why('2024-W10-3', '%Y-W%V-%u')) # expect: an ISO week date needs its year as %G, its week as %V, and a weekday)
print(why('Mon 2024-03-05', '%a %F')) # expect: the weekday does not fit 2024-03-05T00:00:00)
refused = [
    ('2024-W10', '%G-W%V'), ('2024', '%G'), ('2024 10', '%Y %U'), ('2023 00 1', '%Y %U %w'),
    ('2023 53 1', '%Y %W %u'), ('2023 366', '%Y %j'), ('2024-03-05 066', '%F %j'),
    ('2024-03-05 11', '%F %V'), ('2024 02 100', '%Y %m %j'), ('2024 23', '%Y %y'), ('3 4', '%m %m'),
    ('13 AM', '%H %p'), ('13 02', '%H %I'), ('0 1971', '%s %Y'), ('2 07', '%q %m'), ('+0100 UTC', '%z %Z'),
    ('+0160', '%z'), ('12 XYZT', '%H %Z'), ('1 ', '%d'), ('', '%d'), ('é', '%b'), ('1', '%E'),
    ('99999999999999999999', '%s'), ('9223372036854775807', '%s'),
]
print([it for it in refused if read(*it) != 'refused']) # expect: []

print(read('1999', '%C%y'), read('68', '%y')) # expect: 1999-01-01 00:00:00 2068-01-01 00:00:00
print([time.parse(*it).hour for it in [('12', '%I'), ('PM 12', '%p %I'), ('01 PM', '%H %p'), ('pm', '%p')]])
# expect: [0, 12, 13, 12]
print(read('Tue 14 Nov', '%a %d %b'), read('2024 3', '%Y %q')) # expect: 1970-11-14 00:00:00 2024-07-01 00:00:00
print(time.parse('5.25', '%s.%f').tse, time.parse('-2.5', '%s.%f').tse) # expect: 5.25 -1.5
print([time.parse(it, '%z;').tse for it in ['Z;', '+01;', '-0130;', '+01:00:01;']]) # expect: [0.0, -3600.0, 5400.0, -3601.0]
print(time.parse('GMT+0100', '%Z%z').tse, time.parse('+0100 CET', '%z %Z').tse) # expect: -3600.0 -3600.0

# What format writes, parse reads.
formats = ['%c', '%x %X', '%F %r %Z', '%G %V %A %k %M %S', '%C %y %j %T%.f %:z', '%-d %^B %10Y %l %P %M %S %Q']
print([f for f in formats for t in [0, 1700000000, 1735516800] if time.parse(time.format(t, f), f).tse != t])
# expect: []
