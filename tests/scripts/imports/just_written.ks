# An import sees what the script has written, even if the file is still open.
open('generated.ks', 'w').write('answer = 6 * 7')
import generated
print(generated.answer) # expect: 42
