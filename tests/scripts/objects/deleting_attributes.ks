# Deleting an attribute keeps the others, and their order.
type Box {}
names = ['a', 'b', 'c', 'd', 'e', 'f', 'g']
wrong = 0
for count in range(1, 8) {
    for gone in names[:count] {
        box, model = Box(), {name: name.upper() for name in names[:count]}
        for name, value in model.items(), setattr(box, name, value)
        delattr(box, gone)
        del model[gone]
        wrong += hasattr(box, gone) || any(getattr(box, name) != model[name] for name in model)
        box.z = model['z'] = 0
        wrong += list(box.__attr.items()) != list(model.items())
    }
}
print(wrong) # expect: 0

# Through one of two names for it, in a hot loop.
func flicker(one, same) {
    total = 0
    for i in range(50) {
        one.mark = i
        total += same.mark
        del one.mark
        total += same.mark ?? 1
    }
    ret total
}
box = Box()
print(flicker(box, box)) # expect: 1275
