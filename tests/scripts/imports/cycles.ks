import _ping # expect: 1 not yet
print(_ping.pong(), _ping._pong.ping()) # expect: pong 2
