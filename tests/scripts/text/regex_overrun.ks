# Each search here could read to the end of its line before it settles for a short match.
text = 'é' * 4000 + '\n' + 'é' * 1000 + 'x é'
pattern = `é*x\b|é`
found = pattern.findall(text)
print(len(found), len(found[-2]), found[-1]) # expect: 4002 1001 é
print(pattern.replace(text, '.') == '.' * 4000 + '\n. .', len(pattern.split(text))) # expect: true 4003
print(len(`.*z|`.findall('ab' * 2000))) # expect: 4001
