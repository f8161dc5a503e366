n = 1500
func many(template, separator) { ret separator.join([template.replace('#', i as str) for i in range(n)]) }
print(len(eval('[' + many('#', ', ') + ']')), eval(many('#', ' + '))) # expect: 1500 1124250
print(eval('func (x) { ' + many('if x == # { ret # }', ' el') + ' }')(n - 1)) # expect: 1499
print(eval('func { ' + many('v# = #', '; ') + '; ret () -> v0 + v1499 }')()()) # expect: 1499
