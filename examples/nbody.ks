# Follows the Sun and the four giant planets under gravity, and checks that energy is conserved.
#
#     ks examples/nbody.ks [STEPS]
#     ks --compare examples/nbody.ks     # the JIT against the interpreter
#
# args: 100
# expect: Energy at the start: -0.169074985
# expect: After 100 steps: -0.169050584

import m
import os

# Distances are in astronomical units and times in years. In them, the Sun's mass is this.
SOLAR_MASS = 4 * m.pi * m.pi
DAYS_PER_YEAR = 365.24
YEARS_PER_STEP = 0.01

type Body {
    func __init(self, x, y, z, vx, vy, vz, mass) {
        self.x = x
        self.y = y
        self.z = z
        self.vx = vx * DAYS_PER_YEAR
        self.vy = vy * DAYS_PER_YEAR
        self.vz = vz * DAYS_PER_YEAR
        self.mass = mass * SOLAR_MASS
    }
}

# Sets the Sun moving so that the system as a whole stays still.
func offset_momentum(bodies) {
    sun = bodies[0]
    for i in range(1, len(bodies)) {
        body = bodies[i]
        sun.vx -= body.vx * body.mass / SOLAR_MASS
        sun.vy -= body.vy * body.mass / SOLAR_MASS
        sun.vz -= body.vz * body.mass / SOLAR_MASS
    }
}

func energy(bodies) {
    total = 0.0
    for i in range(len(bodies)) {
        a = bodies[i]
        total += 0.5 * a.mass * (a.vx * a.vx + a.vy * a.vy + a.vz * a.vz)
        for j in range(i + 1, len(bodies)) {
            b = bodies[j]
            dx = a.x - b.x
            dy = a.y - b.y
            dz = a.z - b.z
            total -= a.mass * b.mass / m.sqrt(dx * dx + dy * dy + dz * dz)
        }
    }
    ret total
}

# Each pair of bodies pull on each other, and then all of them move.
func advance(bodies, dt) {
    for i in range(len(bodies)) {
        a = bodies[i]
        for j in range(i + 1, len(bodies)) {
            b = bodies[j]
            dx = a.x - b.x
            dy = a.y - b.y
            dz = a.z - b.z
            squared = dx * dx + dy * dy + dz * dz
            pull = dt / (squared * m.sqrt(squared))
            a.vx -= dx * b.mass * pull
            a.vy -= dy * b.mass * pull
            a.vz -= dz * b.mass * pull
            b.vx += dx * a.mass * pull
            b.vy += dy * a.mass * pull
            b.vz += dz * a.mass * pull
        }
    }
    for body in bodies {
        body.x += dt * body.vx
        body.y += dt * body.vy
        body.z += dt * body.vz
    }
}

bodies = [
    Body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0),
    Body(4.84143144, -1.16032004, -0.10362204, 0.00166008, 0.00769901, -0.00006905, 0.00095479),
    Body(8.34336672, 4.12479856, -0.40352342, -0.00276743, 0.00499853, 0.00002304, 0.00028589),
    Body(12.8943696, -15.1111514, -0.22330758, 0.00296460, 0.00237847, -0.00002966, 0.00004366),
    Body(15.3796971, -25.9193146, 0.17925877, 0.00268068, 0.00162824, -0.00009516, 0.00005151),
]
steps = int(os.argv[1]) if len(os.argv) > 1 else 10_000_000

offset_momentum(bodies)
print(f'Energy at the start: {energy(bodies):.9f}')
for _ in range(steps), advance(bodies, YEARS_PER_STEP)
print(f'After {steps:,} steps: {energy(bodies):.9f}')
