// Sets the draft beside a version that someone else has saved meanwhile.

import { element } from "../dom.js";
import { draft } from "./draft.js";
import { figureOf, shownLabels } from "./figures.js";
import { latest } from "./scores.js";
import { byName, machinesAfter, nameOf, shop } from "./shop.js";
import { amount, placeOf } from "./words.js";

/** @import { Figure, Machine, Rival } from "./types.js" */

/**
 * Where each machine stands. In cells, like machines cannot be told apart, so they are listed together.
 * @param {Map<string, Machine>} machines
 */
function placesOf(machines) {
  /** @type {Map<string, string[]>} */
  const places = new Map();
  for (const machine of machines.values()) {
    const place = shop.floor ? placeOf(machine) : machine.cell || "outside";
    places.set(nameOf(machine), [...(places.get(nameOf(machine)) ?? []), place].sort(byName));
  }
  return new Map([...places].map(([name, list]) => [name, list.join(", ")]));
}

/** @param {Rival} rival */
function figureRows(rival) {
  const written = (/** @type {Figure | undefined} */ figure) => (figure ? amount(figure.value, figure.unit) : "–");
  return shownLabels
    .filter(([key]) => figureOf(rival.figures, key))
    .map(([key, label]) => [label, written(figureOf(rival.figures, key)), written(figureOf(latest.score.figures, key))]);
}

/** @param {Rival} rival */
function machineRows(rival) {
  if (rival.changes === null) {
    return [];
  }
  const theirs = placesOf(machinesAfter(rival.changes));
  const own = placesOf(draft.machines);
  const names = [...new Set([...theirs.keys(), ...own.keys()])].sort(byName);
  return names.filter((name) => theirs.get(name) !== own.get(name)).map((name) => [name, theirs.get(name) ?? "–", own.get(name) ?? "–"]);
}

/**
 * The figures of both, and then the machines in which they differ.
 * @param {Rival} rival
 */
export function comparisonWith(rival) {
  const rows = [...figureRows(rival), ...machineRows(rival)];
  if (rows.length === 0) {
    return element("p", {}, "It answers another question than yours, so the two cannot be set side by side.");
  }
  const headings = [element("td", {}), ...["That version", "Yours"].map((heading) => element("th", { scope: "col" }, heading))];
  const row = (/** @type {string[]} */ [name, ...cells]) =>
    element("tr", {}, element("th", { scope: "row" }, name), ...cells.map((cell) => element("td", {}, cell)));
  return element("table", {}, element("thead", {}, element("tr", {}, ...headings)), element("tbody", {}, ...rows.map(row)));
}
