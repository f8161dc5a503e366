print('package')
name = 'shapes'
