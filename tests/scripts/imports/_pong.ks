import _ping
print(_ping.early, _ping.late ?? 'not yet')
word = 'pong'
func ping() { ret _ping.late }
