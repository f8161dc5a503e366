import io
import os

os.stdin = io.StringIO('one\r\n\nthree')
print(input('> ')) # expect: > one
print([input(), input()]) # expect: ['', 'three']
input() # error: OutOfIterException: End of input
