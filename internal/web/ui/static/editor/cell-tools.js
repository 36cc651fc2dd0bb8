// Moving, buying and returning a machine with the controls beside the board.

import { element, find } from "../dom.js";
import { cellsShown, newCellName } from "./board.js";
import { draft } from "./draft.js";
import { latest } from "./scores.js";
import { idOf, shop, typeOf } from "./shop.js";
import { cellName, count, money } from "./words.js";

/** @import { Machine, MachineType } from "./types.js" */

const destination = find("#move-to", HTMLSelectElement);
const buyAnother = find("#buy-another", HTMLButtonElement);
const giveBack = find("#return", HTMLButtonElement);
const buyForm = find("#buy", HTMLFormElement);
const typeToBuy = find("#buy-type", HTMLSelectElement);

/** With no cost for a trip, nothing can pay for a machine, though one that was bought for its hours can be bought again. */
const weighsMoney = latest.score.figures.some((figure) => figure.key === "yearly_saving");

/** @param {string} cell */
export function moveTo(cell) {
  const machine = draft.chosen;
  if (machine) {
    const pinned = machine.pinned && cell !== "";
    draft.edit(`Moved ${machine.machine} ${cell === "" ? "" : "to "}${cellName(cell)}`, cell === machine.cell ? [] : [{ ...machine, cell, pinned }]);
  }
}

export function askWhere() {
  destination.focus();
}

/** @param {{machine: string}} type */
function machinesOf(type) {
  return [...draft.machines.values()].filter((machine) => machine.machine === type.machine);
}

/** @param {MachineType} type */
function isForSale(type) {
  const opened = shop.machines.filter((machine) => machine.machine === type.machine).length;
  return type.price !== null && (weighsMoney || opened > type.owned);
}

/**
 * Buys a machine for a cell, and returns its id.
 * @param {MachineType} type
 * @param {string} cell
 */
function buy(type, cell) {
  const machine = { machine: type.machine, copy: 1, cell };
  while (draft.machines.has(idOf(machine))) {
    machine.copy++;
  }
  draft.edit(`Bought a ${type.machine} for ${money(type.price ?? 0)}`, [machine]);
  return idOf(machine);
}

/** @param {Machine} machine */
function destinationsOf(machine) {
  const trips = new Map(Object.entries(latest.standings.get(idOf(machine))?.trips ?? {}));
  const shown = cellsShown();
  const option = (/** @type {string} */ cell, /** @type {string} */ text) => element("option", { value: cell }, text);
  const withTrips = (/** @type {string} */ cell) => option(cell, trips.has(cell) ? `${cell} (${count(trips.get(cell) ?? 0, "trip")})` : cell);
  return [
    ...shown.map(withTrips),
    ...shop.cells.filter((cell) => !shown.includes(cell)).map((cell) => option(cell, `${cell} (today's, now empty)`)),
    option(newCellName(), "A new cell"),
    option("", "Outside all cells"),
  ];
}

/** What the list of cells was last drawn for. A score that arrives must not undo a choice that is being made in it. */
let listedFor = "";

function draw() {
  buyForm.hidden = !shop.types.some(isForSale) || draft.running !== 0;
  const machine = draft.chosen;
  if (!machine) {
    return;
  }
  const subject = JSON.stringify([draft.chosenId, machine.cell]);
  const wanted = subject === listedFor ? destination.value : machine.cell;
  listedFor = subject;
  destination.replaceChildren(...destinationsOf(machine));
  destination.value = wanted;
  buyAnother.hidden = !isForSale(typeOf(machine));
  giveBack.hidden = shop.whole_centres || machinesOf(machine).length <= typeOf(machine).owned;
}

/** @param {(id: string) => void} goTo */
export function offerCellTools(goTo) {
  const forSale = shop.types.filter(isForSale);
  typeToBuy.append(...forSale.map((type) => element("option", {}, `${type.machine}, ${money(type.price ?? 0)}`)));
  buyForm.addEventListener("submit", (event) => {
    event.preventDefault();
    const type = forSale[typeToBuy.selectedIndex];
    goTo(buy(type, type.shared ? "" : draft.chosen?.cell || newCellName()));
  });
  buyAnother.addEventListener("click", () => {
    if (draft.chosen) {
      goTo(buy(typeOf(draft.chosen), draft.chosen.cell));
    }
  });
  giveBack.addEventListener("click", () => {
    const machine = draft.chosen;
    if (machine) {
      draft.edit(`Left out a ${machine.machine}`, [{ ...machine, pinned: false, returned: true }]);
      goTo(idOf(machinesOf(machine)[0] ?? [...draft.machines.values()][0]));
    }
  });
  find("#move", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    moveTo(destination.value);
    goTo(draft.chosenId);
  });
  destination.addEventListener("keydown", (event) => {
    if (event.key === "Enter") {
      event.preventDefault();
      destination.form?.requestSubmit();
    } else if (event.key === "Escape") {
      goTo(draft.chosenId);
    }
  });
  draft.on(["score", "choice"], draw);
}
