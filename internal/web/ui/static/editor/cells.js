// The editor of cells: what the pointer and the keys do on the board.

import { findAll } from "../dom.js";
import { board, chipOf, drawBoard } from "./board.js";
import { askWhere, moveTo, offerCellTools } from "./cell-tools.js";
import { togglePin } from "./chosen.js";
import { draft } from "./draft.js";
import { Caption, followPointer } from "./drag.js";
import { trialInShort } from "./figures.js";

/** @import { Machine } from "./types.js" */

/**
 * Chooses a machine, and brings it into view with the focus.
 * @param {string} id
 */
function goTo(id) {
  draft.choose(id);
  chipOf(id)?.focus({ preventScroll: true });
  chipOf(id)?.scrollIntoView({ block: "nearest" });
}

/**
 * @param {EventTarget | null} target
 * @param {string} selector
 */
function around(target, selector) {
  const found = target instanceof Element ? target.closest(selector) : null;
  return found instanceof HTMLElement ? found : undefined;
}

/**
 * How many pixels to scroll in a frame while a machine is held near the top or the bottom of the board.
 * @param {number} y
 */
function scrollSpeed(y) {
  const edge = 36;
  const fastest = 18;
  const box = board.getBoundingClientRect();
  const beyond = Math.max(0, y - box.bottom + edge) - Math.max(0, box.top + edge - y);
  return fastest * Math.max(-1, Math.min(1, beyond / edge));
}

/** @param {Machine} machine */
function beginDrag(machine) {
  const caption = new Caption(machine.machine);
  const sayEffect = () => caption.say(trialInShort());
  /** @type {HTMLElement | undefined} */
  let target;
  /** @type {PointerEvent} */
  let pointer;
  let frame = 0;

  function aim() {
    const under = around(document.elementFromPoint(pointer.clientX, pointer.clientY), ".cell");
    if (under !== target) {
      target?.removeAttribute("data-aimed");
      target = under;
      target?.setAttribute("data-aimed", "");
      const cell = target?.dataset.cell ?? machine.cell;
      draft.tryOut(cell === machine.cell ? null : { ...machine, cell });
    }
  }

  function scroll() {
    board.scrollTop += scrollSpeed(pointer.clientY);
    aim();
    frame = requestAnimationFrame(scroll);
  }

  board.classList.add("dragging");
  draft.addEventListener("score", sayEffect);
  frame = requestAnimationFrame(scroll);
  return {
    move(/** @type {PointerEvent} */ event) {
      pointer = event;
      caption.follow(event);
      aim();
    },
    end(/** @type {boolean} */ isDropped) {
      cancelAnimationFrame(frame);
      draft.removeEventListener("score", sayEffect);
      caption.remove();
      board.classList.remove("dragging");
      target?.removeAttribute("data-aimed");
      moveTo(isDropped ? (target?.dataset.cell ?? machine.cell) : machine.cell);
    },
  };
}

/** @param {PointerEvent} event */
function press(event) {
  const id = around(event.target, ".chip")?.dataset.machine ?? "";
  const machine = draft.machines.get(id);
  // A finger that slides is scrolling the board. It taps a machine, and then a cell.
  if (machine && !draft.running && event.pointerType !== "touch") {
    followPointer(event, () => {
      draft.choose(id);
      return beginDrag(machine);
    });
  }
}

/** @param {MouseEvent} event */
function click(event) {
  const chip = around(event.target, ".chip");
  const isByKeyboard = event.detail === 0;
  if (around(event.target, ".here")) {
    moveTo(around(event.target, ".cell")?.dataset.cell ?? "");
  } else {
    draft.choose(chip?.dataset.machine ?? "");
  }
  if (chip && isByKeyboard) {
    askWhere();
  }
}

/**
 * The chip that an arrow leads to: up and down through the machines, and sideways from cell to cell.
 * @param {HTMLElement} chip
 * @param {string} key
 */
function neighbourOf(chip, key) {
  const direction = key === "ArrowDown" || key === "ArrowRight" ? 1 : -1;
  if (key === "ArrowUp" || key === "ArrowDown") {
    const all = findAll(".chip", HTMLElement, board);
    return all[all.indexOf(chip) + direction];
  }
  const firsts = findAll(".chip:first-child", HTMLElement, board);
  return firsts[firsts.findIndex((first) => first.parentElement === chip.parentElement) + direction];
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const chip = around(event.target, ".chip");
  if (!chip || event.ctrlKey || event.metaKey || event.altKey) {
    return;
  }
  if (event.key.startsWith("Arrow")) {
    event.preventDefault();
    goTo((neighbourOf(chip, event.key) ?? chip).dataset.machine ?? "");
  } else if (event.key.toLowerCase() === "p") {
    draft.choose(chip.dataset.machine ?? "");
    togglePin();
  } else if (event.key === "Escape") {
    draft.choose("");
  }
}

/** Starts the editor, and returns its way of going to a machine. */
export function start() {
  draft.on(["score", "choice", "search"], drawBoard);
  board.addEventListener("pointerdown", press);
  board.addEventListener("click", click);
  board.addEventListener("keydown", pressKey);
  offerCellTools(goTo);
  return goTo;
}
