"""Traces mirrored spheres with shadows: arithmetic on small, short-lived vector objects."""

from __future__ import annotations

import sys
from math import inf, sqrt


class Vec:
    def __init__(self, x: float, y: float, z: float) -> None:
        self.x = x
        self.y = y
        self.z = z

    def __add__(self, b: Vec) -> Vec:
        return Vec(self.x + b.x, self.y + b.y, self.z + b.z)

    def __sub__(self, b: Vec) -> Vec:
        return Vec(self.x - b.x, self.y - b.y, self.z - b.z)

    def __mul__(self, k: float) -> Vec:
        return Vec(self.x * k, self.y * k, self.z * k)

    def dot(self, b: Vec) -> float:
        return self.x * b.x + self.y * b.y + self.z * b.z

    def unit(self) -> Vec:
        return self * (1.0 / sqrt(self.dot(self)))


class Sphere:
    def __init__(self, center: Vec, radius: float, color: Vec, shine: float) -> None:
        self.center = center
        self.radius = radius
        self.color = color
        self.shine = shine

    def distance(self, origin: Vec, direction: Vec) -> float:
        offset = self.center - origin
        along = offset.dot(direction)
        gap = along * along - offset.dot(offset) + self.radius * self.radius
        if gap < 0.0:
            return inf
        near = along - sqrt(gap)
        return near if near > 1e-6 else inf


LIGHT = Vec(-1.0, 2.0, -1.5).unit()
SKY = Vec(0.4, 0.6, 0.9)


def in_shadow(scene: list[Sphere], point: Vec) -> bool:
    for sphere in scene:
        if sphere.distance(point, LIGHT) < inf:
            return True
    return False


def trace(scene: list[Sphere], origin: Vec, direction: Vec, bounces: int) -> Vec:
    nearest = inf
    hit = None
    for sphere in scene:
        distance = sphere.distance(origin, direction)
        if distance < nearest:
            nearest = distance
            hit = sphere
    if hit is None:
        return SKY
    point = origin + direction * nearest
    normal = (point - hit.center).unit()
    light = 0.0 if in_shadow(scene, point) else max(normal.dot(LIGHT), 0.0)
    color = hit.color * (0.1 + light)
    if bounces == 0:
        return color
    mirrored = direction - normal * (2.0 * direction.dot(normal))
    return color + trace(scene, point, mirrored, bounces - 1) * hit.shine


def main(size: int) -> None:
    scene = [Sphere(Vec(0.0, -1001.0, 6.0), 1000.0, Vec(0.5, 0.5, 0.5), 0.2)]
    for i in range(9):
        center = Vec(i % 3 * 2.1 - 2.1, i * 0.15 - 0.2, 5.0 + i * 0.7)
        scene.append(Sphere(center, 0.8, Vec(i / 9, 0.3, 1.0 - i / 9), 0.5))
    eye = Vec(0.0, 0.5, 0.0)
    total = Vec(0.0, 0.0, 0.0)
    for y in range(size):
        for x in range(size):
            direction = Vec(x / size - 0.5, 0.5 - y / size, 1.0).unit()
            total += trace(scene, eye, direction, 4)
    print(f"{total.x:.4f} {total.y:.4f} {total.z:.4f}")


n = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
main(n)
