# A register machine that branches on the type of each instruction, then on an int.

import os

type Load {
    func __init(self, value) {
        self.value = value
    }
}

type Swap {}

type Apply {
    func __init(self, operator) {
        self.operator = operator
    }
}

func apply(operator, a, b) {
    ret match operator {
        0 => a + b
        1 => abs(a - b)
        2 => a * b
        3 | 4 => max(a, b) + operator
        _ => a + 1
    }
}

func run(program, a) {
    b = 1
    for instruction in program {
        match instruction {
            load: Load => { b = load.value }
            _: Swap => { a, b = b, a }
            step: Apply => { a = apply(step.operator, a, b) % 10007 }
        }
        b += a % 2
    }
    ret a + b
}

func main(rounds) {
    program = []
    seed = 1
    for _ in range(1000) {
        seed = seed * 16807 % 2147483647
        instruction = match seed % 5 {
            0 => Load(seed % 97)
            1 => Swap()
            _ => Apply(seed % 6)
        }
        program.push(instruction)
    }
    total = 0
    for i in range(rounds), total += run(program, i % 10007)
    print(total)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 90000
main(n)
