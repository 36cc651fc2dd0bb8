// The design that was opened, which nothing changes.

import { find } from "../dom.js";

/** @import { Machine, MachineType, Setup } from "./types.js" */

/** @type {Setup} */
export const setup = JSON.parse(find("#setup", HTMLScriptElement).text);
export const shop = setup.shop;

/**
 * Tells a machine from all others, in any state of the draft.
 * @param {{machine: string, copy: number}} machine
 */
export function idOf(machine) {
  return `${machine.copy} ${machine.machine}`;
}

/** The machines as they were opened, by id. */
export const originals = new Map(shop.machines.map((machine) => [idOf(machine), machine]));

const types = new Map(shop.types.map((type) => [type.machine, type]));

/**
 * @param {{machine: string}} machine
 * @returns {MachineType}
 */
export function typeOf({ machine }) {
  return types.get(machine) ?? { machine, owned: 0, relocation_cost: 0, price: null, length: 1, width: 1 };
}

/**
 * A machine's name for people. Only on a floor does it matter which of several it is.
 * @param {Machine} machine
 */
export function nameOf(machine) {
  const isNumbered = shop.floor && (machine.copy > 1 || typeOf(machine).owned > 1);
  return isNumbered ? `${machine.machine}#${machine.copy}` : machine.machine;
}

/**
 * @param {Machine} a
 * @param {Machine | undefined} b
 */
export function standsAs(a, b) {
  return (
    b !== undefined &&
    a.cell === b.cell &&
    (a.x ?? 0) === (b.x ?? 0) &&
    (a.y ?? 0) === (b.y ?? 0) &&
    (a.rotation ?? 0) === (b.rotation ?? 0) &&
    Boolean(a.returned) === Boolean(b.returned)
  );
}

/**
 * Reports whether a machine is anywhere else than it was when the design was opened.
 * @param {Machine} machine
 */
export function isEdited(machine) {
  return !standsAs(machine, originals.get(idOf(machine)));
}

/**
 * All the machines that there are after some changes, by id.
 * @param {Machine[]} changes
 */
export function machinesAfter(changes) {
  const machines = new Map(originals);
  for (const change of changes) {
    if (change.returned) {
      machines.delete(idOf(change));
    } else {
      machines.set(idOf(change), change);
    }
  }
  return machines;
}

/** Sorts names so that M2 comes before M10. */
export const byName = new Intl.Collator("en", { numeric: true }).compare;

const colours = new Map(setup.colours.map((colour) => [colour.cell, colour]));

/**
 * Gives an element a cell's colours. A new cell keeps its own for as long as the page is open.
 * @template {HTMLElement | SVGElement} T
 * @param {T} element
 * @param {string} cell
 */
export function painted(element, cell) {
  const colour = colours.get(cell) ?? setup.spare_colours[(colours.size - setup.colours.length) % setup.spare_colours.length];
  colours.set(cell, colour);
  element.style.setProperty("--strong", colour.strong);
  element.style.setProperty("--pale", colour.pale);
  return element;
}
