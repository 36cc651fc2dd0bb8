"""Writes drawings of random shapes in nested blocks, and prints where ezdxf puts each shape."""
import json
import random
import sys

import ezdxf
from ezdxf import path
from ezdxf.math import BoundingBox, Matrix44

rng = random.Random(1)


def point():
    return (rng.uniform(-20, 20), rng.uniform(-20, 20))


def facing():
    return {'extrusion': (0, 0, rng.choice([1, 1, -1]))}


def add_shapes(space, release):
    space.add_line(point(), point())
    space.add_circle(point(), rng.uniform(0.1, 5), facing())
    space.add_arc(point(), rng.uniform(0.1, 5), rng.uniform(0, 360), rng.uniform(0, 360), dxfattribs=facing())
    corners = [(*point(), rng.choice([0, rng.uniform(-2, 2)])) for _ in range(4)]
    space.add_polyline2d(corners, format='xyb', close=rng.random() < 0.5, dxfattribs=facing())
    if release != 'R12':
        space.add_lwpolyline(corners, format='xyb', close=rng.random() < 0.5, dxfattribs=facing())
        space.add_ellipse(point(), point(), rng.uniform(0.2, 1), rng.uniform(0, 3), rng.uniform(3.5, 6), facing())


def add_insert(space, name):
    def scale():
        return rng.choice([1, -1, rng.uniform(0.5, 2)])
    placing = {'rotation': rng.choice([0, 90, 270, rng.uniform(0, 360)]), 'xscale': scale(), 'yscale': scale()}
    insert = space.add_blockref(name, point(), placing | facing())
    if rng.random() < 0.5:
        insert.grid((2, 2), (rng.uniform(1, 9), rng.uniform(1, 9)))


def boxes(space, outer):
    for entity in space:
        if entity.dxftype() != 'INSERT':
            box = BoundingBox(path.make_path(entity).transform(outer).flattening(0.001))
            yield [box.extmin.x, box.extmin.y, box.extmax.x, box.extmax.y]
            continue
        for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
            yield from boxes(entity.block(), insert.matrix44() * outer)


expected = {}
for number, release in enumerate(['R12', 'R2000', 'R2010', 'R2018']):
    drawing = ezdxf.new(release)
    inner = drawing.blocks.new('Inner', base_point=point())
    add_shapes(inner, release)
    outer = drawing.blocks.new('Outer', base_point=point())
    add_insert(outer, 'Inner')
    add_shapes(drawing.modelspace(), release)
    add_insert(drawing.modelspace(), 'Outer')
    drawing.layout().add_line((0, 0), (1, 1))  # on paper, so no part of the model
    name = f'{sys.argv[1]}/{number}.dxf'
    drawing.saveas(name)
    expected[name] = list(boxes(drawing.modelspace(), Matrix44()))
print(json.dumps(expected))
