// Draws the building, the machines, their flows and today's places.

import { draft } from "./draft.js";
import { boundsOf, centreOf, floor, footprintOf, grown, homes } from "./geometry.js";
import { brokenIn, latest, scoreOf } from "./scores.js";
import { matches } from "./search.js";
import { idOf, isEdited, machinesAfter, nameOf, painted, shop, standsAs, typeOf } from "./shop.js";
import { svg } from "./viewport.js";

/** @import { Machine, Point, Rect } from "./types.js" */

/** How many flows are drawn for the whole shop. More would hide the machines. */
const mostFlows = 40;

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }
  made.append(...children);
  return made;
}

/**
 * @param {Rect} rect
 * @param {string} kind
 */
function box({ x1, y1, x2, y2 }, kind) {
  return shape("rect", { class: kind, x: x1, y: -y2, width: x2 - x1, height: y2 - y1 });
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {Record<string, string | number>} attributes
 */
function line(from, to, attributes) {
  return shape("line", { ...attributes, x1: from.x, y1: -from.y, x2: to.x, y2: -to.y });
}

const layers = {
  building: shape("g", {}),
  cells: shape("g", {}),
  ghosts: shape("g", { class: "ghosts" }),
  flows: shape("g", { class: "flows" }),
  machines: shape("g", {}),
  names: shape("g", { class: "names" }),
  marks: shape("g", { class: "marks" }),
  guides: shape("g", { class: "marks" }),
};

/**
 * Writes a name along the longer side of a rectangle, as large as fits.
 * @param {string} name
 * @param {Rect} rect
 * @param {number} tallest in metres
 */
function inscription(name, { x1, y1, x2, y2 }, tallest) {
  const letterWidth = 0.82; // of its height, for capitals with some room at the ends
  const isUpright = y2 - y1 > 1.2 * (x2 - x1);
  const [along, across] = isUpright ? [y2 - y1, x2 - x1] : [x2 - x1, y2 - y1];
  const size = Math.min(tallest, across / 2, along / (letterWidth * name.length));
  // It is set large and scaled down, because a browser may have a smallest size of type.
  const transform = `translate(${(x1 + x2) / 2} ${-(y1 + y2) / 2}) rotate(${isUpright ? -90 : 0}) scale(${size / 20})`;
  return shape("text", { class: "inscription", transform }, name);
}

function drawBuilding() {
  const fromBottom = ["floor", "zone", "aisle", "clear", "dock", "wall"];
  for (const feature of floor.features.toSorted((a, b) => fromBottom.indexOf(a.kind) - fromBottom.indexOf(b.kind))) {
    const drawn = box(feature, feature.kind);
    drawn.append(shape("title", {}, `${feature.kind} ${feature.name}`));
    layers.building.append(drawn);
    const isRoomy = Math.min(feature.x2 - feature.x1, feature.y2 - feature.y1) >= 1.5; // metres: no column, and no thin wall
    if (feature.kind !== "floor" && feature.name && isRoomy) {
      layers.building.append(inscription(feature.name, feature, 1.1));
    }
  }
}

/** @type {Map<string, {element: Element, machine: Machine}>} */
const drawnMachines = new Map();

/** @param {Machine} machine */
function partsOf(machine) {
  const footprint = footprintOf(machine);
  const title = [nameOf(machine), typeOf(machine).description].filter(Boolean).join(": ");
  const pinhead = machine.pinned ? shape("circle", { class: "pinhead", cx: footprint.x2, cy: -footprint.y2 }) : "";
  return [shape("title", {}, title), box(footprint, ""), inscription(nameOf(machine), footprint, 0.8), pinhead];
}

/**
 * @param {Map<string, Machine>} machines
 * @param {Set<string>} broken
 */
function drawMachines(machines, broken) {
  const found = new Set(matches().map(idOf));
  for (const [id, machine] of machines) {
    let drawn = drawnMachines.get(id);
    if (drawn?.machine !== machine) {
      const element = drawn?.element ?? layers.machines.appendChild(painted(shape("g", { "data-machine": id }), machine.cell));
      element.replaceChildren(...partsOf(machine));
      drawn = { element, machine };
      drawnMachines.set(id, drawn);
    }
    const states = [isEdited(machine) && "edited", broken.has(id) && "broken", found.has(id) && "found", id === draft.chosenId && "chosen"];
    const classes = ["machine", ...states].filter(Boolean).join(" ");
    if (drawn.element.getAttribute("class") !== classes) {
      drawn.element.setAttribute("class", classes);
    }
  }
  const chosen = drawnMachines.get(draft.chosenId)?.element;
  if (chosen?.nextSibling) {
    layers.machines.append(chosen); // on top, where it can be taken hold of again
  }
}

/**
 * @param {Map<string, Machine>} machines
 * @param {Set<string | undefined>} entered the cells in whose rectangle another's machine stands
 */
function drawCells(machines, entered) {
  const outlines = [];
  const names = [];
  for (const cell of shop.cells) {
    const members = [...machines.values()].filter((machine) => machine.cell === cell);
    if (members.length > 0) {
      const rect = boundsOf(members.map(footprintOf));
      outlines.push(painted(box(rect, entered.has(cell) ? "outline broken" : "outline"), cell));
      names.push(shape("g", { transform: `translate(${rect.x1} ${-rect.y2})` }, shape("text", { y: -4 }, cell)));
    }
  }
  layers.cells.replaceChildren(...outlines);
  layers.names.replaceChildren(...names);
}

/** @param {Map<string, Machine>} machines */
function drawFlows(machines) {
  const ids = shop.machines.map(idOf);
  const chosen = ids.indexOf(draft.chosenId);
  const endOf = (/** @type {number} */ end) => {
    const machine = machines.get(ids[end]);
    return machine ? centreOf(machine) : floor.docks[end - ids.length];
  };
  const flows = chosen < 0 ? floor.flows.slice(0, mostFlows) : floor.flows.filter((flow) => flow.a === chosen || flow.b === chosen);
  const widest = 6; // pixels
  layers.flows.classList.toggle("own", chosen >= 0);
  layers.flows.replaceChildren(...flows.map((flow) => line(endOf(flow.a), endOf(flow.b), { "stroke-width": 1 + (widest * flow.trips) / flows[0].trips })));
}

/** @param {Map<string, Machine>} machines */
function drawGhosts(machines) {
  const hasLeft = (/** @type {Machine} */ home) => !standsAs(home, { ...(machines.get(idOf(home)) ?? home), cell: home.cell });
  layers.ghosts.replaceChildren(...floor.today.filter(hasLeft).map((home) => box(footprintOf(home), "")));
  layers.marks.replaceChildren();
  const chosen = machines.get(draft.chosenId);
  const home = homes.get(draft.chosenId);
  if (chosen) {
    layers.marks.append(box(grown(footprintOf(chosen), floor.gap), "gap"));
  }
  if (chosen && home && hasLeft(home)) {
    layers.marks.append(box(footprintOf(home), "home"), line(centreOf(home), centreOf(chosen), { class: "home" }));
  }
}

/** The score that marks the machines. During a drag it stays until the next arrives, so that nothing flickers. */
let marking = latest.score;

export function drawPlan() {
  const machines = draft.trial ? machinesAfter(draft.trial.changes) : draft.machines;
  marking = scoreOf(draft.trial ?? draft.step) ?? marking;
  drawMachines(machines, brokenIn(marking));
  drawCells(machines, new Set(marking.breaches.map((breach) => breach.cell)));
  drawFlows(machines);
  drawGhosts(machines);
}

/**
 * Shows the lines that a machine has snapped to.
 * @param {{guideX?: number, guideY?: number}} guides
 */
export function drawGuides({ guideX, guideY }) {
  const { x1, y1, x2, y2 } = boundsOf(floor.features);
  layers.guides.replaceChildren(
    guideX === undefined ? "" : line({ x: guideX, y: y1 }, { x: guideX, y: y2 }, { class: "guide" }),
    guideY === undefined ? "" : line({ x: x1, y: guideY }, { x: x2, y: guideY }, { class: "guide" }),
  );
}

svg.append(...Object.values(layers));
drawBuilding();
