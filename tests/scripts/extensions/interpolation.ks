x = 1.2; s = 'abcd'
print(f'_{x:8}_{x:~<5}_{s:_^8.2}_{1 / 3:.4}_{255:04x}_{1234567:,}_{{{s.upper()}}}') # expect: _     1.2_1.2~~____ab____0.3333_00ff_1,234,567_{ABCD}
print(f'{s:r} {[s]} { {1: 2}[1] } {s[1:3]} {f"{x}!"} {1 if x else 2}', f'' == '') # expect: 'abcd' ['abcd'] 2 bc 1.2! 1 true
func order(n) { ret f'{n} {n += 1} {n}' }
print(order(1), type(f'{1}')) # expect: 1 2 2 str
xs = [1]; print(f'{xs} {xs.pop()} {xs}') # expect: [1] 1 []
