# What native code allocates and stores survives collection, even if only an old object holds it.
type Link { func __init(self, item, next) { self.item = item; self.next = next } }
func build(old, holder) {
    chain = none
    for i in range(300) {
        chain = Link((i, [i * 0.5, 2 ** 62 + i]), chain)
        old[i % 3] = Link(f'item {i}', none)
        holder.item = (i, i * 1i)
    }
    ret chain
}
old, holder = [none] * 3, Link(0, none)
chain, total = build(old, holder), 0
while chain { total += chain.item[0] + chain.item[1][1] - 2 ** 62; chain = chain.next }
print(total, [it.item for it in old], holder.item)
# expect: 89700 ['item 297', 'item 298', 'item 299'] (299, 299.0i)

func grow() { xs = []; for i in range(300) { xs.push(i if i < 200 else [i]) }; ret xs }
print(grow()[198:202])
# expect: [198, 199, [200], [201]]
