log = logger('net')
print(log, log.name, log === logger('net'), log.level.name) # expect: logger('net') net true WARN
print([level.name for level in logger.levels]) # expect: ['TRACE', 'DEBUG', 'INFO', 'WARN', 'ERROR', 'FATAL']
log.level = logger.levels.ERROR
print(logger('net').level === logger.levels.ERROR, logger('other').level.name) # expect: true WARN

# A message below the level is not even converted.
type Loud { func __str(self) { print('converted'); ret '' } }
log.warn(Loud())

log.level = 'fatal'
print(log.level === logger.levels('FATAL')) # expect: true

type Mine extends logger { func __init(self, n) { logger.__init(self, 'mine' + n); self.n = n } }
print(Mine(1), Mine(1).n) # expect: Mine('mine1') 1
log.level = 'loud' # error: ValError: Unknown level: 'loud'
