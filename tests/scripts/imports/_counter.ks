print('loading', __name)
count = 0
func bump() { outer count; ret count += 1 }
ret
after_ret = 1
