// What both editors say of the chosen machine, and its pin.

import { find } from "../dom.js";
import { draft } from "./draft.js";
import { latest } from "./scores.js";
import { nameOf, shop, typeOf } from "./shop.js";
import { amount, capital, cellName, money } from "./words.js";

/** @import { Machine } from "./types.js" */

const pin = find("#pin", HTMLButtonElement);
const pinCell = find("#pin-cell", HTMLButtonElement);

/**
 * What stands outside all cells stays there anyway, but on a floor it has a place to keep.
 * @param {Machine} machine
 */
export function canBePinned(machine) {
  return Boolean(shop.floor) || machine.cell !== "";
}

export function togglePin() {
  const machine = draft.chosen;
  if (machine && canBePinned(machine)) {
    draft.edit(`${machine.pinned ? "Unpinned" : "Pinned"} ${nameOf(machine)}`, [{ ...machine, pinned: !machine.pinned }]);
  }
}

/** @param {Machine} machine */
function matesOf(machine) {
  return [...draft.machines.values()].filter((other) => other.cell === machine.cell);
}

function togglePinsOfCell() {
  if (draft.chosen) {
    const mates = matesOf(draft.chosen);
    const pinned = !mates.every((mate) => mate.pinned);
    draft.edit(`${pinned ? "Pinned" : "Unpinned"} ${cellName(draft.chosen.cell)}`, mates.map((mate) => ({ ...mate, pinned })));
  }
}

/** @param {Machine} machine */
function factsOf(machine) {
  const type = typeOf(machine);
  const standing = latest.standings.get(draft.chosenId);
  const facts = [type.description, machine.cell === "" ? cellName("") : `in ${cellName(machine.cell)}`];
  if (standing?.utilisation) {
    facts.push(`loaded to ${amount(standing.utilisation, "share")}`);
  }
  if (standing?.bought) {
    facts.push(type.price === null ? "to be bought" : `to be bought for ${money(type.price)}`);
  } else if (standing?.relocated) {
    const from = standing.from ? cellName(standing.from) : "today's place";
    facts.push(`moved from ${from}${type.relocation_cost > 0 ? ` for ${money(type.relocation_cost)}` : ""}`);
  } else if (type.fixed) {
    facts.push("a rule fixes it where it is today");
  } else if (type.relocation_cost > 0 && !shop.whole_centres) {
    facts.push(`moving it costs ${money(type.relocation_cost)}`);
  }
  return facts.flatMap((fact) => (fact ? [`${capital(fact)}.`] : [])).join(" ");
}

function draw() {
  const machine = draft.chosen;
  find("#chosen", HTMLElement).hidden = !machine || draft.running !== 0;
  if (!machine) {
    return;
  }
  find("#chosen-name", HTMLElement).textContent = nameOf(machine);
  find("#chosen-facts", HTMLElement).textContent = factsOf(machine);
  pin.hidden = !canBePinned(machine);
  pin.ariaPressed = String(Boolean(machine.pinned));
  pinCell.hidden = machine.cell === "";
  pinCell.textContent = matesOf(machine).every((mate) => mate.pinned) ? "Unpin its cell" : "Pin its cell";
}

export function showChosen() {
  pin.addEventListener("click", togglePin);
  pinCell.addEventListener("click", togglePinsOfCell);
  draft.on(["score", "choice"], draw);
}
