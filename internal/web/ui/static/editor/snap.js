// Draws a machine that is being placed to where it most likely belongs: a place that it has had, a line with its
// neighbours, the least gap from one, the edge of an aisle or a wall, or else the grid.

import { draft } from "./draft.js";
import { centreOf, floor, footprintOf, grown, homes, isTurned, movedTo, overlap } from "./geometry.js";
import { idOf, originals } from "./shop.js";

/** @import { Machine, Rect } from "./types.js" */

/** Only what is within this many metres is lined up with. */
const neighbourhood = 6;

/**
 * Finds the least shift along one axis that lines a span up with something, if that is within reach.
 * @param {[number, number]} span
 * @param {[number, number][]} machines
 * @param {[number, number][]} features
 * @param {number} reach
 * @returns {{shift: number, line: number} | undefined}
 */
function nearestLine([low, high], machines, features, reach) {
  const pairs = [
    ...machines.flatMap(([from, to]) => [[low, from], [high, to], [low, to + floor.gap], [high, from - floor.gap]]),
    ...features.flatMap(([from, to]) => [[low, from], [high, to], [low, to], [high, from]]),
  ];
  return pairs
    .map(([edge, line]) => ({ shift: line - edge, line }))
    .filter(({ shift }) => Math.abs(shift) <= reach)
    .sort((a, b) => Math.abs(a.shift) - Math.abs(b.shift))[0];
}

/** @type {(rect: Rect) => [number, number]} */
const alongX = (rect) => [rect.x1, rect.x2];
/** @type {(rect: Rect) => [number, number]} */
const alongY = (rect) => [rect.y1, rect.y2];

/**
 * Returns the machine where it snaps to, and the lines that it has met.
 * @param {Machine} machine where the pointer has it
 * @param {number} reach in metres
 * @param {number} step of the grid
 * @returns {{machine: Machine, guideX?: number, guideY?: number}}
 */
export function snapped(machine, reach, step) {
  const id = idOf(machine);
  const centre = centreOf(machine);
  for (const place of [homes.get(id), originals.get(id)]) {
    const isNear = place && Math.hypot(centreOf(place).x - centre.x, centreOf(place).y - centre.y) <= reach;
    if (isNear && isTurned(place) === isTurned(machine)) {
      return { machine: { ...machine, x: place.x, y: place.y, rotation: place.rotation } };
    }
  }
  const box = footprintOf(machine);
  const isClose = (/** @type {Rect} */ rect) => overlap(rect, grown(box, neighbourhood));
  const neighbours = [...draft.machines.values()].filter((other) => idOf(other) !== id).map(footprintOf).filter(isClose);
  const features = floor.features.filter(isClose);
  const x = nearestLine(alongX(box), neighbours.map(alongX), features.map(alongX), reach);
  const y = nearestLine(alongY(box), neighbours.map(alongY), features.map(alongY), reach);
  const onGrid = (/** @type {number} */ at) => Math.round(at / step) * step;
  const to = { x: x ? centre.x + x.shift : onGrid(centre.x), y: y ? centre.y + y.shift : onGrid(centre.y) };
  return { machine: movedTo(machine, to), guideX: x?.line, guideY: y?.line };
}
