// The editor of floor plans: what the pointer and the keys do on the plan.

import { find, findAll } from "../dom.js";
import { togglePin } from "./chosen.js";
import { draft } from "./draft.js";
import { Caption, followPointer } from "./drag.js";
import { trialInShort } from "./figures.js";
import { isPlacing, nudge, offerFloorTools, put, setPlacing, step, turn } from "./floor-tools.js";
import { centreOf, directions, footprintOf, movedTo } from "./geometry.js";
import { drawGuides, drawPlan } from "./plan.js";
import { nameOf } from "./shop.js";
import { snapped } from "./snap.js";
import { fit, inMetres, pan, pointOf, reveal, svg, zoom } from "./viewport.js";
import { placeOf } from "./words.js";

/** @import { Machine, Point } from "./types.js" */

const zoomFactor = 1.5;
const panPixels = 120;
const snapPixels = 7;
/** The pixels to a metre at which a machine is easily seen and hit. */
const legibleScale = 12;

/** @param {string} id */
function goTo(id) {
  draft.choose(id);
  if (draft.chosen) {
    reveal(footprintOf(draft.chosen), legibleScale);
    svg.focus();
  }
}

/**
 * @param {Machine} machine
 * @param {Point} point
 * @param {MouseEvent} event whose Alt key turns snapping off
 * @returns {ReturnType<typeof snapped>}
 */
function aimed(machine, point, event) {
  if (find("#snap", HTMLInputElement).checked && !event.altKey) {
    return snapped(movedTo(machine, point), inMetres(snapPixels), step());
  }
  const toCentimetre = (/** @type {number} */ metres) => Number(metres.toFixed(2));
  return { machine: movedTo(machine, { x: toCentimetre(point.x), y: toCentimetre(point.y) }) };
}

/**
 * @param {Machine} machine
 * @param {Point} grabbed
 */
function dragMachine(machine, grabbed) {
  const caption = new Caption(nameOf(machine));
  const sayEffect = () => trialInShort() && caption.say(trialInShort());
  const centre = centreOf(machine);
  let held = machine;
  draft.addEventListener("score", sayEffect);
  return {
    move(/** @type {PointerEvent} */ event) {
      const point = pointOf(event);
      const aim = aimed(machine, { x: centre.x + point.x - grabbed.x, y: centre.y + point.y - grabbed.y }, event);
      caption.follow(event);
      drawGuides(aim);
      if (placeOf(aim.machine) !== placeOf(held)) {
        held = aim.machine;
        draft.tryOut(held);
      }
    },
    end(/** @type {boolean} */ isDropped) {
      draft.removeEventListener("score", sayEffect);
      caption.remove();
      drawGuides({});
      put(isDropped ? held : machine);
    },
  };
}

/** @param {Point} grabbed */
function dragFloor(grabbed) {
  svg.classList.add("panning");
  return {
    move(/** @type {PointerEvent} */ event) {
      const point = pointOf(event);
      pan({ x: grabbed.x - point.x, y: grabbed.y - point.y });
    },
    end: () => svg.classList.remove("panning"),
  };
}

/** @param {Event} event */
function idUnder(event) {
  return (event.target instanceof Element && event.target.closest("[data-machine]")?.getAttribute("data-machine")) || "";
}

/** @param {PointerEvent} event */
function press(event) {
  const id = idUnder(event);
  const machine = draft.machines.get(id);
  const grabbed = pointOf(event);
  followPointer(event, () => {
    if (!machine || draft.running) {
      return dragFloor(grabbed);
    }
    draft.choose(id);
    return dragMachine(machine, grabbed);
  });
}

/** @param {MouseEvent} event */
function click(event) {
  if (isPlacing() && draft.chosen) {
    put(aimed(draft.chosen, pointOf(event), event).machine);
    setPlacing(false);
  } else {
    draft.choose(idUnder(event));
  }
}

/** @param {WheelEvent} event */
function scroll(event) {
  const pixelsPerFactor = 200;
  const pixelsPerLine = 30;
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * pixelsPerLine;
  zoom(zoomFactor ** (-pixels / pixelsPerFactor), pointOf(event));
}

/** @param {string} arrow */
function look(arrow) {
  pan({ x: inMetres(panPixels) * directions[arrow].x, y: inMetres(panPixels) * directions[arrow].y });
}

/** @param {number} direction */
function chooseNext(direction) {
  const ids = [...draft.machines.keys()];
  goTo(draft.chosen ? ids[(ids.indexOf(draft.chosenId) + direction + ids.length) % ids.length] : ids[0]);
}

/** @type {Record<string, () => void>} */
const zooms = {
  in: () => zoom(zoomFactor, draft.chosen && centreOf(draft.chosen)),
  out: () => zoom(1 / zoomFactor),
  fit,
};

/** @type {Record<string, (() => void) | undefined>} */
const keys = {
  n: () => chooseNext(1),
  b: () => chooseNext(-1),
  r: turn,
  p: togglePin,
  escape: () => draft.choose(""),
  "+": zooms.in,
  "=": zooms.in,
  "-": zooms.out,
  0: zooms.fit,
};

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const stepsWithShift = 10;
  const action = keys[event.key.toLowerCase()];
  if (event.ctrlKey || event.metaKey || event.altKey || !(action || event.key in directions)) {
    return;
  }
  event.preventDefault();
  if (action) {
    action();
  } else if (draft.chosen) {
    nudge(event.key, event.shiftKey ? stepsWithShift : 1);
  } else {
    look(event.key);
  }
}

function offerToolbar() {
  for (const button of findAll("[data-zoom]", HTMLButtonElement)) {
    button.addEventListener("click", zooms[button.dataset.zoom ?? ""]);
  }
  for (const button of findAll("[data-pan]", HTMLButtonElement)) {
    button.addEventListener("click", () => look(button.dataset.pan ?? ""));
  }
}

/** Starts the editor, and returns its way of going to a machine. */
export function start() {
  draft.on(["score", "choice", "search"], drawPlan);
  svg.addEventListener("pointerdown", press);
  svg.addEventListener("click", click);
  svg.addEventListener("wheel", scroll, { passive: false });
  svg.addEventListener("keydown", pressKey);
  offerToolbar();
  offerFloorTools();
  return goTo;
}
