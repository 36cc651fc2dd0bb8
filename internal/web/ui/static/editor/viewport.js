// Which part of the floor the plan shows. In the drawing y is negated, since it runs down the page.

import { find } from "../dom.js";
import { boundsOf, floor, footprintOf, grown } from "./geometry.js";
import { shop } from "./shop.js";

/** @import { Point, Rect } from "./types.js" */

export const svg = find("#plan", SVGSVGElement);

const closest = 200; // pixels to a metre
const margin = 22; // pixels around the building, for the names of what is at its edge

const everything = boundsOf([...floor.features, ...shop.machines.map(footprintOf)]);

/** The point in the middle of the window, and the pixels to a metre. */
const view = { x: 0, y: 0, scale: 1 };
let isFitted = true;

function fittingScale() {
  const width = Math.max(1, svg.clientWidth - 2 * margin);
  const height = Math.max(1, svg.clientHeight - 2 * margin);
  return Math.min(width / (everything.x2 - everything.x1), height / (everything.y2 - everything.y1));
}

/** @returns {Rect} */
function shown() {
  const halfWidth = svg.clientWidth / view.scale / 2;
  const halfHeight = svg.clientHeight / view.scale / 2;
  return { x1: view.x - halfWidth, y1: view.y - halfHeight, x2: view.x + halfWidth, y2: view.y + halfHeight };
}

function drawScaleBar() {
  const longest = 120; // pixels
  const metres = [500, 200, 100, 50, 20, 10, 5, 2, 1].find((length) => length * view.scale <= longest) ?? 0.5;
  const bar = find("#scale", HTMLElement);
  bar.textContent = `${metres} m`;
  bar.style.width = `${metres * view.scale}px`;
}

/**
 * @param {Point} centre which is kept over the building, so that it cannot be lost
 * @param {number} scale
 */
function show(centre, scale) {
  isFitted = false;
  view.x = Math.max(everything.x1, Math.min(everything.x2, centre.x));
  view.y = Math.max(everything.y1, Math.min(everything.y2, centre.y));
  view.scale = scale;
  const { x1, y1, x2, y2 } = shown();
  svg.setAttribute("viewBox", `${x1} ${-y2} ${x2 - x1} ${y2 - y1}`);
  svg.style.setProperty("--metres-per-pixel", String(1 / scale));
  drawScaleBar();
}

export function fit() {
  show({ x: (everything.x1 + everything.x2) / 2, y: (everything.y1 + everything.y2) / 2 }, fittingScale());
  isFitted = true;
}

/** @param {number} pixels */
export function inMetres(pixels) {
  return pixels / view.scale;
}

/**
 * The point of the floor that is under a pointer.
 * @param {MouseEvent} event
 */
export function pointOf(event) {
  const box = svg.getBoundingClientRect();
  return { x: shown().x1 + inMetres(event.clientX - box.left), y: shown().y2 - inMetres(event.clientY - box.top) };
}

/**
 * @param {number} factor
 * @param {Point} [fixed] the point that stays where it is in the window
 */
export function zoom(factor, fixed = view) {
  const scale = Math.max(fittingScale() / 2, Math.min(closest, view.scale * factor));
  const kept = view.scale / scale;
  show({ x: fixed.x + (view.x - fixed.x) * kept, y: fixed.y + (view.y - fixed.y) * kept }, scale);
}

/** @param {Point} shift in metres */
export function pan(shift) {
  show({ x: view.x + shift.x, y: view.y + shift.y }, view.scale);
}

/**
 * Brings a rectangle into the window.
 * @param {Rect} rect
 * @param {number} [leastScale] to which it zooms in, if the plan is drawn smaller
 */
export function reveal(rect, leastScale = 0) {
  const inner = grown(shown(), -inMetres(margin));
  const isInside = rect.x1 >= inner.x1 && rect.x2 <= inner.x2 && rect.y1 >= inner.y1 && rect.y2 <= inner.y2;
  if (view.scale < leastScale || !(isInside || isFitted)) {
    show({ x: (rect.x1 + rect.x2) / 2, y: (rect.y1 + rect.y2) / 2 }, Math.max(view.scale, leastScale));
  }
}

fit();
new ResizeObserver(() => (isFitted ? fit() : show(view, view.scale))).observe(svg);
