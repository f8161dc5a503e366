# Runs tasks of five types by priority, as they pass packets through linked queues.

import os

type Packet {
    func __init(self, id) {
        self.id = id
        self.next = none
        self.hops = 0
        self.data = [0, 0, 0, 0]
    }
}

type Task {
    func __init(self, target) {
        self.target = target
        self.lower = none
        self.first = none
        self.last = none
        self.handled = 0
    }

    func is_ready(self) { ret self.first != none }

    func receive(self, packet) {
        packet.next = none
        packet.hops += 1
        if self.first == none, self.first = packet
        else self.last.next = packet
        self.last = packet
    }

    func step(self) {
        packet = self.first
        self.first = packet.next
        self.handled += 1
        self.handle(packet)
    }
}

type Source extends Task {
    func __init(self, target, count) {
        Task.__init(self, target)
        self.remaining = count
        self.seed = count
    }

    func is_ready(self) { ret self.remaining > 0 && self.first != none }

    func handle(self, packet) {
        self.remaining -= 1
        for i in range(len(packet.data)) {
            self.seed = (self.seed * 75 + 74) % 65537
            packet.data[i] = self.seed & 255
        }
        self.target.receive(packet)
    }
}

type Router extends Task {
    func __init(self, target, other) {
        Task.__init(self, target)
        self.other = other
    }

    func handle(self, packet) {
        if packet.data[0] % 4 == 0, self.other.receive(packet)
        else self.target.receive(packet)
    }
}

type Cipher extends Task {
    func __init(self, target, key) {
        Task.__init(self, target)
        self.key = key
    }

    func handle(self, packet) {
        packet.data[packet.id % 4] ^= self.key
        self.key = (self.key * 5 + 1) & 255
        self.target.receive(packet)
    }
}

type Delay extends Task {
    func __init(self, target) {
        Task.__init(self, target)
        self.held = none
    }

    func handle(self, packet) {
        if self.held != none, self.target.receive(self.held)
        self.held = packet
    }
}

type Sink extends Task {
    func __init(self) {
        Task.__init(self, none)
        self.check = 0
    }

    func handle(self, packet) {
        for byte in packet.data, self.check = (self.check * 31 + byte + packet.hops) % 1000003
        packet.hops = 0
        self.target.receive(packet)
    }
}

type Scheduler {
    func __init(self) { self.highest = none }

    func add(self, task) {
        task.lower = self.highest
        self.highest = task
        ret task
    }

    func run(self) {
        task = self.highest
        while task != none {
            if task.is_ready() {
                task.step()
                task = self.highest
            } else {
                task = task.lower
            }
        }
    }
}

func main(rounds) {
    check = 0
    for turn in range(rounds) {
        scheduler = Scheduler()
        sink = scheduler.add(Sink())
        delay = scheduler.add(Delay(sink))
        cipher = scheduler.add(Cipher(delay, turn % 256))
        router = scheduler.add(Router(cipher, sink))
        source = scheduler.add(Source(router, 500 + turn % 10))
        sink.target = source
        for id in range(6), source.receive(Packet(id))
        scheduler.run()
        check = (check * 31 + sink.check + cipher.handled) % 1000003
    }
    print(check)
}

main(int(os.argv[1]) if len(os.argv) > 1 else 10000)
