"""Writes a hall as an architect might draw it: in millimetres, with layers of the office's own."""
import sys

import ezdxf

drawing = ezdxf.new('R2018', units=ezdxf.units.MM)
space = drawing.modelspace()


def outline(layer, *corners, into=space):
    into.add_lwpolyline([(1000 * x, 1000 * y) for x, y in corners], close=True, dxfattribs={'layer': layer})


def box(layer, x1, y1, x2, y2, into=space):
    outline(layer, (x1, y1), (x2, y1), (x2, y2), (x1, y2), into=into)


def text(layer, words, x, y):
    space.add_mtext(words, {'layer': layer, 'insert': (1000 * x, 1000 * y)})


# The floor is an L of loose lines, in no order and in both directions.
corners = [(0, 0), (40, 0), (40, 20), (25, 20), (25, 30), (0, 30)]
for i in [3, 0, 5, 1, 4, 2]:
    ends = [(1000 * x, 1000 * y) for x, y in (corners[i], corners[(i + 1) % 6])]
    space.add_line(*(ends if i % 2 else ends[::-1]), {'layer': 'Grundriss'})

column = drawing.blocks.new('Stütze')
column.add_circle((0, 0), 250)
space.add_blockref('Stütze', (10000, 5000), {'layer': 'Wand_tragend'}).grid((1, 2), (0, 10000))
space.add_line((30000, 0), (30000, 8000), {'layer': 'Wand_leicht'})
box('Aisles', 0, 12, 40, 15)
box('Zones', 2, 16, 20, 28)
text('Text', r'{\H2x;Kran}', 3, 27)
box('Docks', 0, 12, 2, 15)
text('Docks', 'GOODS-IN', 1, 13)
box('Möbel', 35, 1, 38, 3)

# A lathe is drawn with its length along y, and is inserted by a corner.
lathe = drawing.blocks.new('Drehmaschine', base_point=(1000, 1000))
box('0', 1, 1, 3, 5, into=lathe)
lathe.add_circle((2000, 2000), 300)
row = drawing.blocks.new('Reihe')
for x, rotation in [(0, 0), (10000, 90)]:
    row.add_blockref('Drehmaschine', (x, 0), {'rotation': rotation}).add_attrib('NAME', 'Lathe')
space.add_blockref('Reihe', (4000, 17000), {'layer': 'Maschinen'})

box('Maschinen', 3, 2, 4.5, 5)
box('Maschinen', 3.2, 2.2, 3.6, 2.6)
text('Beschriftung', r'2019\PSAW', 4, 3)
box('Maschinen', 14, 2, 19, 6)
text('Maschinen', 'OVEN', 15, 3)
box('Maschinen', 22, 2, 24, 4)
drawing.saveas(sys.argv[1])
