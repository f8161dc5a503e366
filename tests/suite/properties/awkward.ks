# The values that every builtin is called with. Each comes from a function, since a call may change it.
import getarg; import gram; import io; import os; import time; import ucd; import util

# The arguments of the call in progress, which hostile objects attack.
victims = []
# Limits the attacks that could keep a call going for ever.
fuel = 0
os.stdin = io.StringIO('a 1')

func wreck() {
    outer fuel
    for victim in victims {
        if isinst(victim, (list, dict, set, util.Queue, util.Heap, util.BST, util.Bitset)) {
            victim.clear()
        } elif isinst(victim, io.BaseIO) {
            victim.trunc(0) ?? none
        } elif isinst(victim, gram.Lexer) && (fuel -= 1) >= 0 {
            victim.__init([('z', 0)], 'z')
        }
    }
    # Overwrites what was just freed.
    ret [[n] * 9 for n in range(3)]
}

func swell() {
    outer fuel
    if (fuel -= 1) < 0, ret
    for victim in victims {
        if isinst(victim, (list, util.Queue)), victim.push(*range(20), 'grown')
        elif isinst(victim, (util.Heap,)), victim.push(fuel) ?? none
        elif isinst(victim, (dict, util.BST)), victim.update({n + fuel * 20: n for n in range(20)}) ?? none
        elif isinst(victim, (set, util.Bitset)), victim.add(fuel * 1000)
    }
}

# Uses the other arguments again, from inside the call that is using them.
func reenter() {
    outer fuel
    if (fuel -= 1) < 0, ret
    for victim in victims { next(victim) ?? repr(victim) ?? none }
}

func fail() { throw ValError('hostile') }

# A type that calls `act` in every protocol, and then answers plausibly.
func hostile(act, Base=object) {
    answer = value -> func (*args) { act(); ret value }
    ret type Hostile extends Base {
        __eq = answer(false); __lt = answer(true); __le = answer(true); __gt = answer(true)
        __hash = answer(1); __len = answer(2); __bool = answer(true); __contains = answer(true)
        __integral = answer(1); __float = answer(1.5); __add = answer(1); __mul = answer(1)
        __str = answer('é'); __repr = answer('é'); __call = answer(1); __getelem = answer(1)
        __copy = answer(1); __deepcopy = answer(1)
        func __iter(self) { act(); yield (1, 2); act(); yield (3, 4); act() }
    }
}
Wrecker = hostile(wreck); Sweller = hostile(swell); Reenterer = hostile(reenter); Thrower = hostile(fail)
WreckingList = hostile(wreck, list); WreckingStr = hostile(wreck, str); WreckingInt = hostile(wreck, int)

# A type whose every protocol gives `value`, which is wrong for most of them.
func liar(value) {
    ret type Liar {
        __eq = __cmp = __hash = __len = __bool = __integral = __int = __float = __complex = func (*args) { ret value }
        __str = __repr = __bytes = __iter = __getelem = __call = __getattr = __copy = __eq
    }
}
liars = [liar(value) for value in (none, -1, 2 ** 200, nan, 'text', undefined)]

# Hashes and compares like 1, until it is an argument.
func mole(act) {
    ret type Mole {
        func __hash(self) { ret 1 }
        func __eq(L, R) { act(); ret fuel % 2 == 0 }
        func __cmp(L, R) { act(); ret fuel % 3 - 1 }
        func __repr(self) { act(); ret 'mole' }
    }
}
moles = [mole(wreck), mole(swell), mole(reenter)]

bases = [
    object, number, int, float, complex, rational, str, bytes, list, tuple, dict, set, range, slice,
    regex, map, filter, attrtuple, enum, func, type, type(os), logger, Exception, ExitException, OSError[2],
    io.BaseIO, io.StringIO, io.BytesIO, util.Queue, util.Heap, util.BST, util.Bitset,
    gram.Lexer, gram.Token, getarg.Parser, os.path, os.mutex, time.DateTime, ucd.Info,
]
subtypes = {Base: (type Sub extends Base { }) ?? Base for Base in bases}
Color = enum { RED, GREEN = 2 ** 70 }
Point = attrtuple.make('Point', ['x', 'y'])

func within_itself(container, add) { add(container); ret container }
func counting() { yield 1; yield 2 }
func spent(iterator) { list(iterator); ret iterator }
func closed(stream) { stream.close(); ret stream }
func moved(stream, to) { stream.seek(to); ret stream }
func parser() {
    parser = getarg.Parser('p', '1', 'doc', ['me'])
    parser.flag('v', ['-v']); parser.opt('n', ['-n'], '', int, 0); parser.pos('rest', '', -1)
    ret parser
}

constants = [
    none, true, false, undefined, ..., 0, 1, 2, 3, 10, 36, -1, -2, 255, 0xD800, 2 ** 31 - 1, -(2 ** 31), 2 ** 49,
    -(2 ** 49), 2 ** 53 + 1, 2 ** 62, 2 ** 63 - 1, 2 ** 63, -(2 ** 63), 2 ** 64 - 1, 2 ** 64, 2 ** 127 - 1,
    -(2 ** 127), 2 ** 127, 10 ** 400, -(10 ** 400), 0.0, -0.0, 0.5, -2.5, 1e18, -1e19, 1e308, 5e-324, inf, -inf, nan,
    1i, complex(nan, inf), complex(-1e308, 1e308), rational(-1, 3), rational(0), rational(10 ** 400, 3),
    '', 'a', 'a b\n\r\nc,', 'é', '語😀ßİ\x00', 'é' * 300, '-0x1f', '1/3', '1e999', '%s %5i %', '%F %Z %', '\\1\\g<n>',
    '(', '[1, {"a": 2}]', '-v', '--', 'utf-16', 'shift_jis', 'UTC', 'RED', 'what', '__attr', '__new', '__name',
    b'', b'a', b'\xFF\xFE\x00\xD8', ``, `(?P<n>a)|(é)*`, `(a)|(b)`.find('éa'), (), (1,), (1, 2), ('a', ''),
    ((1, 2), (3, 4)), ('-n', '--n'), range(0), range(5), range(9, -9, -4), range(2 ** 127 - 2, 2 ** 127 + 2),
    range(-(2 ** 63), 2 ** 63, 2 ** 62), slice(none, none, -1), slice(1, 2 ** 64, 2 ** 63), slice(0, 1, 0),
    slice(-(2 ** 63), 2, -(2 ** 63)), slice(0, 2), Color.RED, Color.GREEN, Color, Point, Point((1, 2)), bool,
    io.Seek.END, io.Seek.CUR, logger.levels.TRACE, len, 'a'.join, gram.Token(1, 'é'), os.path('/a/é'), os.path(''),
    time.DateTime(0), time.DateTime(253402000000), ucd.info('é'), *bases,
]

makers = [
    *constants.map(value -> () -> value),
    *bases.map(Base -> () -> type Fresh extends Base { }),
    # Made without `__init`.
    *subtypes.values().map(Sub -> () -> Sub.__new(Sub) ?? Sub.__new(Sub, 2) ?? Sub.__new(Sub, 'a') ?? Sub),
    *[Wrecker, Sweller, Reenterer, Thrower, WreckingStr, WreckingInt, *liars, *moles].map(T -> () -> T()),
    *[Wrecker, Sweller, Thrower, *moles].map(T -> () -> [T(), T(), 1, T(), T()]),
    *[Wrecker, Thrower, *moles].map(T -> () -> (T(), T())),
    *[Wrecker, Sweller].map(T -> () -> slice(T(), 4, T())),
    *moles.map(T -> () -> {T(): T(), T(): 1, 1: T()}),
    *moles.map(T -> () -> {T(), T(), 1}),
    *moles.map(T -> () -> util.BST([(T(), T()), (T(), 1), (T(), 2)])),
    *moles.map(T -> () -> util.Heap([T(), T(), T(), T()])),
    *moles.map(T -> () -> util.Queue([T(), T(), T()])),
    *[wreck, swell, reenter, fail].map(act -> () -> func (*args) { act(); ret args[0] }),
    *[wreck, reenter].map(act -> () -> range(4).map(n -> act() && n)),
    *[wreck, reenter].map(act -> () -> gram.Lexer([(`.`, text -> act())], 'aé')),
    () -> WreckingList([1, 2, 3]), () -> [], () -> [3, 1, 2], () -> [nan, 0.5, -1.0], () -> ['b', 'é', ''],
    () -> list(range(40)), () -> [(`a*`, 1), ('é', none)], () -> [('A', 1), ('B', 2 ** 64)], () -> ['-v', '-n', '1', 'é'],
    () -> {}, () -> {'a': 1, 2: [3]}, () -> set(), () -> {1, 'a', nan}, () -> {1: 2}.keys(), () -> {1: 2}.items(),
    () -> {1: 2}.values(), () -> within_itself([1], xs -> xs.push(xs)), () -> within_itself({}, d -> d[0] = d),
    () -> within_itself(util.Queue(), q -> q.push(q)), () -> within_itself(object(), it -> it.a = it),
    () -> within_itself(Error('a'), e -> e.cause = e.what = e), () -> OSError[2]('gone'), () -> x -> x,
    () -> (x, y) -> y, counting, () -> spent(counting()), () -> iter('aé'), () -> iter({1: 2}), () -> [1, 2].peekable(),
    () -> [1, 2, 3].windows(2), () -> zip([1], 'ab'), () -> io.StringIO('é\r\n語'), () -> moved(io.StringIO('é語'), 1),
    () -> io.BytesIO(b'\xFF\n'), () -> closed(io.StringIO()), () -> moved(io.BytesIO(), 2 ** 40) ?? none,
    () -> util.Queue([1, 2]), () -> util.Heap([2, 1]), () -> util.BST({1: 2, 3: 4}), () -> util.Bitset([0, 64, 500]),
    () -> gram.Lexer([(`\w+\b`, 1), (' ', none)], 'é a?'), parser, () -> logger('log'), os.mutex,
]

# The arguments that `picks` number. Nothing is attacked while they are made.
func arguments(*picks) {
    outer victims, fuel
    victims = []; fuel = 0
    made = {}
    for pick in picks { if pick !in made, made[pick] = makers[pick]() }
    victims = tuple(picks.map(pick -> made[pick])); fuel = 6
    ret victims
}

# Uses a result, since a lazy or a damaged one fails only then.
func exercise(result) {
    for value in (result, *victims) {
        repr(value) ?? none
        list(iter(value).take(4)) ?? none
    }
}

(len(makers), arguments, exercise)
