// The Sun and the four giant planets under gravity: float arithmetic on the fields of objects.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define SOLAR_MASS (4 * M_PI * M_PI)
#define DAYS_PER_YEAR 365.24

typedef struct {
    double x, y, z, vx, vy, vz, mass;
} Body;

static Body body(double x, double y, double z, double vx, double vy, double vz, double mass) {
    return (Body){
        x, y, z, vx * DAYS_PER_YEAR, vy * DAYS_PER_YEAR, vz * DAYS_PER_YEAR, mass * SOLAR_MASS,
    };
}

static void offset_momentum(Body *bodies, int count) {
    for (int i = 1; i < count; i++) {
        bodies->vx -= bodies[i].vx * bodies[i].mass / SOLAR_MASS;
        bodies->vy -= bodies[i].vy * bodies[i].mass / SOLAR_MASS;
        bodies->vz -= bodies[i].vz * bodies[i].mass / SOLAR_MASS;
    }
}

static double energy(const Body *bodies, int count) {
    double total = 0;
    for (const Body *a = bodies; a < bodies + count; a++) {
        total += 0.5 * a->mass * (a->vx * a->vx + a->vy * a->vy + a->vz * a->vz);
        for (const Body *b = a + 1; b < bodies + count; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            total -= a->mass * b->mass / sqrt(dx * dx + dy * dy + dz * dz);
        }
    }
    return total;
}

static void advance(Body *bodies, int count, double dt) {
    for (Body *a = bodies; a < bodies + count; a++) {
        for (Body *b = a + 1; b < bodies + count; b++) {
            double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
            double squared = dx * dx + dy * dy + dz * dz;
            double pull = dt / (squared * sqrt(squared));
            a->vx -= dx * b->mass * pull;
            a->vy -= dy * b->mass * pull;
            a->vz -= dz * b->mass * pull;
            b->vx += dx * a->mass * pull;
            b->vy += dy * a->mass * pull;
            b->vz += dz * a->mass * pull;
        }
    }
    for (Body *a = bodies; a < bodies + count; a++) {
        a->x += dt * a->vx;
        a->y += dt * a->vy;
        a->z += dt * a->vz;
    }
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 4000000;
    Body bodies[] = {
        body(0, 0, 0, 0, 0, 0, 1),
        body(4.84143144, -1.16032004, -0.10362204, 0.00166008, 0.00769901, -0.00006905, 0.00095479),
        body(8.34336672, 4.12479856, -0.40352342, -0.00276743, 0.00499853, 0.00002304, 0.00028589),
        body(12.8943696, -15.1111514, -0.22330758, 0.00296460, 0.00237847, -0.00002966, 0.00004366),
        body(15.3796971, -25.9193146, 0.17925877, 0.00268068, 0.00162824, -0.00009516, 0.00005151),
    };
    int count = sizeof bodies / sizeof *bodies;
    offset_momentum(bodies, count);
    printf("%.9f\n", energy(bodies, count));
    for (int i = 0; i < n; i++) advance(bodies, count, 0.01);
    printf("%.9f\n", energy(bodies, count));
}
