// Moving and turning the chosen machine with the controls beside the plan.

import { find, findAll } from "../dom.js";
import { draft } from "./draft.js";
import { centreOf, directions, footprintOf, homes, movedTo, turned } from "./geometry.js";
import { nameOf, standsAs } from "./shop.js";
import { reveal, svg } from "./viewport.js";
import { placeOf } from "./words.js";

/** @import { Machine } from "./types.js" */

const placeButton = find("#place", HTMLButtonElement);
const homeButton = find("#go-home", HTMLButtonElement);
const xField = find("#move-x", HTMLInputElement);
const yField = find("#move-y", HTMLInputElement);

/** The step of the grid and of the arrows, in metres. */
export function step() {
  return Number(find("#step", HTMLSelectElement).value);
}

/**
 * @param {Machine} machine where it is to stand
 * @param {string} [gesture]
 */
export function put(machine, gesture) {
  draft.edit(`Moved ${nameOf(machine)} to ${placeOf(machine)}`, standsAs(machine, draft.chosen) ? [] : [machine], gesture);
  reveal(footprintOf(machine));
}

/**
 * @param {string} arrow
 * @param {number} steps
 */
export function nudge(arrow, steps) {
  if (draft.chosen) {
    const { x, y } = centreOf(draft.chosen);
    const distance = steps * step();
    put(movedTo(draft.chosen, { x: x + distance * directions[arrow].x, y: y + distance * directions[arrow].y }), `nudge ${draft.chosenId}`);
  }
}

export function turn() {
  if (draft.chosen) {
    draft.edit(`Turned ${nameOf(draft.chosen)}`, [turned(draft.chosen)]);
  }
}

/** Reports whether the next click on the plan puts the chosen machine there. */
export function isPlacing() {
  return placeButton.ariaPressed === "true";
}

/** @param {boolean} isOn */
export function setPlacing(isOn) {
  placeButton.ariaPressed = String(isOn);
  svg.classList.toggle("placing", isOn);
}

/** @param {Machine} machine */
function atHome(machine) {
  const home = homes.get(draft.chosenId) ?? machine;
  return { ...machine, x: home.x, y: home.y, rotation: home.rotation };
}

function draw() {
  setPlacing(false);
  if (draft.chosen) {
    xField.value = String(centreOf(draft.chosen).x);
    yField.value = String(centreOf(draft.chosen).y);
    homeButton.hidden = standsAs(draft.chosen, atHome(draft.chosen));
  }
}

export function offerFloorTools() {
  placeButton.addEventListener("click", () => setPlacing(!isPlacing()));
  find("#turn", HTMLButtonElement).addEventListener("click", turn);
  for (const button of findAll("[data-nudge]", HTMLButtonElement)) {
    button.addEventListener("click", () => nudge(button.dataset.nudge ?? "", 1));
  }
  homeButton.addEventListener("click", () => {
    if (draft.chosen) {
      put(atHome(draft.chosen));
      svg.focus(); // for the button has gone
    }
  });
  find("#move", HTMLFormElement).addEventListener("submit", (event) => {
    event.preventDefault();
    if (draft.chosen) {
      put(movedTo(draft.chosen, { x: Number(xField.value), y: Number(yField.value) }));
    }
  });
  draft.on(["change", "choice"], draw);
}
