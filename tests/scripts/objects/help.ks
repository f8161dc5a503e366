func area(w, h=1) {
    '''The area of a rectangle.
    Units are:
      squared.'''
}
help(area)
# expect: area(w, h=1)
# expect:     The area of a rectangle.
# expect:     Units are:
# expect:       squared.
help(id)
# expect: id(obj)
# expect:     An int that only identical objects share.
type Empty { 'Has nothing.' }
help(Empty())
# expect: type Empty
# expect:     Has nothing.
