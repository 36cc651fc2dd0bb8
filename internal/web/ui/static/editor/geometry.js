// Rectangles on the floor, in metres, with y up the page. Whether a machine may stand somewhere is the server's to say.

import { idOf, shop, typeOf } from "./shop.js";

/** @import { Floor, Machine, Point, Rect } from "./types.js" */

export const floor = /** @type {Floor} */ (shop.floor);

/** Where the machines stand today, by id. */
export const homes = new Map(floor.today.map((machine) => [idOf(machine), machine]));

/** @param {Machine} machine */
export function centreOf(machine) {
  return { x: machine.x ?? 0, y: machine.y ?? 0 };
}

/** @param {Machine} machine */
export function isTurned(machine) {
  return (machine.rotation ?? 0) % 180 !== 0;
}

/**
 * @param {Machine} machine
 * @returns {Rect}
 */
export function footprintOf(machine) {
  const { length, width } = typeOf(machine);
  const [dx, dy] = isTurned(machine) ? [width, length] : [length, width];
  const { x, y } = centreOf(machine);
  return { x1: x - dx / 2, y1: y - dy / 2, x2: x + dx / 2, y2: y + dy / 2 };
}

/**
 * @param {Rect} rect
 * @param {number} margin
 */
export function grown(rect, margin) {
  return { x1: rect.x1 - margin, y1: rect.y1 - margin, x2: rect.x2 + margin, y2: rect.y2 + margin };
}

/** @param {Rect[]} rects */
export function boundsOf(rects) {
  return rects.reduce((a, b) => ({ x1: Math.min(a.x1, b.x1), y1: Math.min(a.y1, b.y1), x2: Math.max(a.x2, b.x2), y2: Math.max(a.y2, b.y2) }));
}

/**
 * @param {Rect} a
 * @param {Rect} b
 */
export function overlap(a, b) {
  return a.x1 < b.x2 && b.x1 < a.x2 && a.y1 < b.y2 && b.y1 < a.y2;
}

/**
 * Puts a machine on a point. Sums of decimals come out as decimals, well within what the evaluator takes for one place.
 * @param {Machine} machine
 * @param {Point} centre
 */
export function movedTo(machine, centre) {
  const tidy = (/** @type {number} */ metres) => Number(metres.toFixed(9));
  return { ...machine, x: tidy(centre.x), y: tidy(centre.y) };
}

/**
 * Gives a machine a quarter turn. The model knows no front from a back, so two bring it back as it stands today.
 * @param {Machine} machine
 */
export function turned(machine) {
  const home = homes.get(idOf(machine));
  const rotation = isTurned(machine) ? 0 : 90;
  return { ...machine, rotation: home && isTurned(home) !== isTurned(machine) ? home.rotation : rotation };
}

/** Where each arrow key leads. @type {Record<string, Point>} */
export const directions = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: 1 },
  ArrowDown: { x: 0, y: -1 },
};
