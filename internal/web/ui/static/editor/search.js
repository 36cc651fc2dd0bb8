// Finds a machine by its name, its description or its cell.

import { element, find } from "../dom.js";
import { draft } from "./draft.js";
import { idOf, nameOf, typeOf } from "./shop.js";
import { cellName } from "./words.js";

/** @import { Machine } from "./types.js" */

const mostListed = 6;

const form = find("#search", HTMLFormElement);
const field = find("#search-text", HTMLInputElement);
const list = find("#matches", HTMLElement);

/** The machines that have every word of the search, those first that it names exactly. */
export function matches() {
  const text = field.value.trim().toLowerCase();
  const words = text.split(/\s+/);
  const hasAll = (/** @type {Machine} */ machine) => {
    const known = `${nameOf(machine)} ${typeOf(machine).description ?? ""} ${machine.cell}`.toLowerCase();
    return words.every((word) => known.includes(word));
  };
  const rank = (/** @type {Machine} */ machine) => ([nameOf(machine), machine.machine].some((name) => name.toLowerCase() === text) ? 0 : 1);
  return text === "" ? [] : [...draft.machines.values()].filter(hasAll).sort((a, b) => rank(a) - rank(b));
}

/** @param {(id: string) => void} goTo */
export function offerSearch(goTo) {
  function draw() {
    const found = matches();
    list.replaceChildren(...found.slice(0, mostListed).map(entry));
    if (found.length > mostListed) {
      list.append(element("p", { class: "hint" }, `and ${found.length - mostListed} more, all marked in yellow`));
    }
    if (found.length === 0 && field.value.trim() !== "") {
      list.append(element("p", { class: "hint", role: "status" }, "No machine has that name."));
    }
    draft.dispatchEvent(new Event("search"));
  }

  /** @param {Machine} machine */
  function pick(machine) {
    field.value = "";
    draw();
    goTo(idOf(machine));
  }

  /** @param {Machine} machine */
  function entry(machine) {
    const button = element("button", { type: "button" }, nameOf(machine), element("small", {}, ` ${cellName(machine.cell)}`));
    button.addEventListener("click", () => pick(machine));
    return button;
  }

  field.addEventListener("input", draw);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    matches().slice(0, 1).forEach(pick);
  });
}

export function focusSearch() {
  field.focus();
}
