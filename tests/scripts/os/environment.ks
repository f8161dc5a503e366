import os

func attempt(f) {
    try { print(f()) } catch Error as e { print(type(e), e) }
}

print(type(os.argv), os.argv[0].endswith('environment.ks')) # expect: list true
print(os.getenv('KS_TEST_KEY', 1), len(os.getenv('PATH')) > 0) # expect: 1 true
os.setenv('KS_TEST_KEY', 'a b')
print(os.getenv('KS_TEST_KEY'), os.proc('echo "$KS_TEST_KEY"').stdout as list) # expect: a b ['a b']
os.setenv('KS_TEST_KEY', none)
attempt(() -> os.getenv('KS_TEST_KEY'))
# expect: KeyError Environment variable 'KS_TEST_KEY' is not set
attempt(() -> os.setenv('a=b', '')) # expect: ValError Invalid environment variable name 'a=b'
