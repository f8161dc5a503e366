# Traces mirrored spheres with shadows: arithmetic on small, short-lived vector objects.

import m
import os

type Vec {
    func __init(self, x, y, z) {
        self.x = x
        self.y = y
        self.z = z
    }

    func __add(a, b) {
        ret Vec(a.x + b.x, a.y + b.y, a.z + b.z)
    }

    func __sub(a, b) {
        ret Vec(a.x - b.x, a.y - b.y, a.z - b.z)
    }

    func __mul(a, k) {
        ret Vec(a.x * k, a.y * k, a.z * k)
    }

    func dot(a, b) {
        ret a.x * b.x + a.y * b.y + a.z * b.z
    }

    func unit(self) {
        ret self * (1.0 / m.sqrt(self.dot(self)))
    }
}

type Sphere {
    func __init(self, center, radius, color, shine) {
        self.center = center
        self.radius = radius
        self.color = color
        self.shine = shine
    }

    func distance(self, origin, direction) {
        offset = self.center - origin
        along = offset.dot(direction)
        gap = along * along - offset.dot(offset) + self.radius * self.radius
        if gap < 0.0, ret inf
        near = along - m.sqrt(gap)
        ret near if near > 1e-6 else inf
    }
}

LIGHT = Vec(-1.0, 2.0, -1.5).unit()
SKY = Vec(0.4, 0.6, 0.9)

func in_shadow(scene, point) {
    for sphere in scene {
        if sphere.distance(point, LIGHT) < inf, ret true
    }
    ret false
}

func trace(scene, origin, direction, bounces) {
    nearest = inf
    hit = none
    for sphere in scene {
        distance = sphere.distance(origin, direction)
        if distance < nearest {
            nearest = distance
            hit = sphere
        }
    }
    if hit === none, ret SKY
    point = origin + direction * nearest
    normal = (point - hit.center).unit()
    light = 0.0 if in_shadow(scene, point) else max(normal.dot(LIGHT), 0.0)
    color = hit.color * (0.1 + light)
    if bounces == 0, ret color
    mirrored = direction - normal * (2.0 * direction.dot(normal))
    ret color + trace(scene, point, mirrored, bounces - 1) * hit.shine
}

func main(size) {
    scene = [Sphere(Vec(0.0, -1001.0, 6.0), 1000.0, Vec(0.5, 0.5, 0.5), 0.2)]
    for i in range(9) {
        center = Vec(i % 3 * 2.1 - 2.1, i * 0.15 - 0.2, 5.0 + i * 0.7)
        scene.push(Sphere(center, 0.8, Vec(i / 9, 0.3, 1.0 - i / 9), 0.5))
    }
    eye = Vec(0.0, 0.5, 0.0)
    total = Vec(0.0, 0.0, 0.0)
    for y in range(size) {
        for x in range(size) {
            direction = Vec(x / size - 0.5, 0.5 - y / size, 1.0).unit()
            total += trace(scene, eye, direction, 4)
        }
    }
    printf('%.4f %.4f %.4f\n', total.x, total.y, total.z)
}

n = int(os.argv[1]) if len(os.argv) > 1 else 1000
main(n)
