// Draws the cells as cards, and the machines as chips in them. Elements are kept, so that the focus is too.

import { element, find } from "../dom.js";
import { draft } from "./draft.js";
import { latest } from "./scores.js";
import { matches } from "./search.js";
import { byName, idOf, isEdited, painted, shop, typeOf } from "./shop.js";
import { cellName, count } from "./words.js";

/** @import { Machine } from "./types.js" */

export const board = find("#board", HTMLElement);

/** @type {Map<string, HTMLButtonElement>} */
const chips = new Map();
/** @type {Map<string, HTMLElement>} */
const cards = new Map();
/** What each chip shows, so that it is drawn again only when that changes. @type {WeakMap<Element, string>} */
const contents = new WeakMap();

const openedCells = new Set(shop.machines.map((machine) => machine.cell));

/** The cells that hold a machine, or did when the design was opened. */
export function cellsShown() {
  const inUse = new Set([...draft.machines.values()].map((machine) => machine.cell));
  const known = shop.cells.filter((cell) => inUse.has(cell) || openedCells.has(cell));
  const added = [...inUse].filter((cell) => cell !== "" && !shop.cells.includes(cell));
  return [...known, ...added.sort(byName)];
}

/** The first of A, B, … Z, AA, AB and so on that no cell has, now or today. */
export function newCellName() {
  const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  /** @type {(n: number) => string} */
  const lettered = (n) => (n < letters.length ? "" : lettered(Math.floor(n / letters.length) - 1)) + letters[n % letters.length];
  const taken = new Set([...shop.cells, ...cellsShown(), ...shop.types.map((type) => type.machine)]);
  let n = 0;
  while (taken.has(lettered(n))) {
    n++;
  }
  return lettered(n);
}

/** @param {string} id */
export function chipOf(id) {
  return chips.get(id);
}

/**
 * Gives a parent its children, and leaves them alone if it has them.
 * @param {Element} parent
 * @param {Element[]} children
 */
function arrange(parent, children) {
  if (parent.children.length !== children.length || children.some((child, i) => parent.children[i] !== child)) {
    parent.replaceChildren(...children);
  }
}

/**
 * @param {Machine} machine
 * @param {Set<string>} found
 */
function drawChip(machine, found) {
  const id = idOf(machine);
  const chip = chips.get(id) ?? element("button", { type: "button", class: "chip", "data-machine": id });
  chips.set(id, chip);
  const standing = latest.standings.get(id);
  const percent = Math.round(100 * (standing?.utilisation ?? 0));
  const several = shop.whole_centres && typeOf(machine).owned > 1 ? ` ×${typeOf(machine).owned}` : "";
  const tag = (standing?.bought && "new") || (standing?.relocated && "moved") || (typeOf(machine).fixed && "fixed") || "";
  const isBroken = latest.broken.has(id);
  const unseen = ["", cellName(machine.cell), ...(machine.pinned ? ["pinned"] : []), ...(isBroken ? ["breaks a rule"] : [])].join(", ");
  const content = JSON.stringify([percent, tag, unseen]);
  if (contents.get(chip) !== content) {
    contents.set(chip, content);
    chip.title = [machine.machine, typeOf(machine).description].filter(Boolean).join(": ");
    chip.style.setProperty("--load", `${Math.min(percent, 100)}%`);
    chip.replaceChildren(
      element("span", { class: "name" }, machine.machine + several),
      machine.pinned ? element("span", { class: "pin-mark" }) : "",
      tag && element("span", { class: `tag ${tag}` }, tag),
      percent ? element("small", { class: percent > 100 ? "over" : "" }, `${percent}%`) : "",
      element("span", { class: "unseen" }, unseen),
    );
  }
  chip.classList.toggle("edited", isEdited(machine));
  chip.classList.toggle("broken", isBroken);
  chip.classList.toggle("found", found.has(id));
  chip.ariaPressed = String(id === draft.chosenId);
  chip.tabIndex = -1;
  return chip;
}

/** @param {string} cell */
function makeCard(cell) {
  // The keyboard has the list of cells beside the board, and need not pass a button for each.
  const moveHere = element("button", { type: "button", class: "small here", tabindex: "-1" }, "Move here");
  const card = element(
    "section",
    { "data-cell": cell },
    element("header", {}, element("h2", {}), element("small", { class: "size" })),
    element("div", { class: "chips" }),
    element("footer", {}, element("small", { class: "pull" }), moveHere),
  );
  cards.set(cell, card);
  return painted(card, cell);
}

/**
 * @param {string} cell
 * @param {HTMLElement[]} members
 * @param {boolean} isNew whether it is the cell that a machine would open
 */
function drawCard(cell, members, isNew) {
  const card = cards.get(cell) ?? makeCard(cell);
  const isBroken = latest.score.breaches.some((breach) => breach.cell === cell);
  card.className = ["cell", isNew ? "new-cell" : "", isBroken ? "broken" : ""].join(" ");
  const title = isNew ? "A new cell" : cell || "Outside all cells";
  find("h2", HTMLElement, card).textContent = title;
  // One of today's cells may stay above the limit, and is then shown without it.
  const isAbove = shop.cell_size > 0 && members.length > shop.cell_size;
  const isLimited = shop.cell_size > 0 && (!isAbove || isBroken);
  find(".size", HTMLElement, card).classList.toggle("exceeded", isAbove);
  const size = isLimited ? `${members.length} of ${shop.cell_size}` : count(members.length, "machine");
  find(".size", HTMLElement, card).textContent = isNew || cell === "" ? "" : size;
  const trips = new Map(Object.entries(latest.standings.get(draft.chosenId)?.trips ?? {})).get(cell);
  find(".pull", HTMLElement, card).textContent = trips ? count(trips, "trip") : "";
  const moveHere = find(".here", HTMLButtonElement, card);
  moveHere.hidden = !draft.chosen || draft.chosen.cell === cell || draft.running !== 0;
  moveHere.ariaLabel = `Move here: ${title}`;
  arrange(find(".chips", HTMLElement, card), members);
  return card;
}

/** Two chips fit side by side if they have a short name and no more. */
function isCompact() {
  const longestName = 5;
  const isPlain = shop.types.every((type) => type.shared || (type.machine.length <= longestName && type.owned <= 1));
  return shop.whole_centres && isPlain && latest.score.machines.every((standing) => !standing.utilisation);
}

board.classList.toggle("compact", isCompact());

export function drawBoard() {
  const hadFocus = board.contains(document.activeElement);
  const found = new Set(matches().map(idOf));
  /** @type {Map<string, HTMLElement[]>} */
  const members = new Map([...cellsShown(), ""].map((cell) => [cell, []]));
  for (const machine of [...draft.machines.values()].sort((a, b) => byName(a.machine, b.machine) || a.copy - b.copy)) {
    members.get(machine.cell)?.push(drawChip(machine, found));
  }
  const drawn = [...members].map(([cell, inCell]) => drawCard(cell, inCell, false));
  arrange(board, [...drawn, drawCard(newCellName(), [], true)]);

  const tabStop = (draft.chosen && chips.get(draft.chosenId)) ?? find(".chip", HTMLButtonElement, board);
  tabStop.tabIndex = 0;
  if (hadFocus && !document.activeElement?.matches(".chip")) {
    tabStop.focus({ preventScroll: true });
  }
}
