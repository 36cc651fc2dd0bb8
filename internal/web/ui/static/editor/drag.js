// Tells a drag from a click, for a mouse, a pen and a finger alike.

/** A pointer that moves less than this many pixels was meant to click. */
const slack = 4;

/**
 * @typedef {object} Drag
 * @property {(event: PointerEvent) => void} move
 * @property {(isDropped: boolean) => void} end false if it was called off, as by Escape
 */

/**
 * Follows a pointer that has just gone down. If it turns out to be dragged, begin is called, and no click follows.
 * @param {PointerEvent} down
 * @param {() => Drag} begin
 */
export function followPointer(down, begin) {
  if (down.button !== 0 || !down.isPrimary) {
    return;
  }
  const pressed = new AbortController();
  const untilReleased = { signal: pressed.signal, capture: true };
  /** @type {Drag | null} */
  let drag = null;
  let isOver = false;

  /** @param {boolean} isDropped */
  function finish(isDropped) {
    if (!isOver) {
      isOver = true;
      drag?.end(isDropped);
    }
  }

  /** @param {PointerEvent} event */
  function move(event) {
    if (isOver || event.pointerId !== down.pointerId) {
      return;
    }
    if (!drag && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > slack) {
      drag = begin();
      window.addEventListener("click", (click) => click.stopPropagation(), untilReleased);
    }
    drag?.move(event);
  }

  /** @param {PointerEvent} event */
  function release(event) {
    if (event.pointerId === down.pointerId) {
      finish(event.type === "pointerup");
      // The click of this release comes first, and that of any later press after.
      setTimeout(() => pressed.abort());
      window.addEventListener("pointerdown", () => pressed.abort(), untilReleased);
    }
  }

  /** @param {KeyboardEvent} event */
  function callOff(event) {
    if (event.key === "Escape" && drag) {
      event.stopPropagation();
      finish(false);
    }
  }

  window.addEventListener("pointermove", move, untilReleased);
  window.addEventListener("pointerup", release, untilReleased);
  window.addEventListener("pointercancel", release, untilReleased);
  window.addEventListener("keydown", callOff, untilReleased);
}

/** The label that follows the pointer during a drag. */
export class Caption {
  #element = document.createElement("div");
  #name = document.createElement("b");
  #effect = document.createElement("span");

  /** @param {string} name */
  constructor(name) {
    this.#element.className = "caption";
    this.#element.ariaHidden = "true";
    this.#name.textContent = name;
    this.#element.append(this.#name, this.#effect);
    document.body.append(this.#element);
  }

  /** @param {PointerEvent} event */
  follow(event) {
    const offset = 16; // pixels, which clears the pointer
    const x = Math.min(event.clientX + offset, innerWidth - this.#element.offsetWidth);
    this.#element.style.translate = `${x}px ${event.clientY + offset}px`;
  }

  /** @param {string} effect */
  say(effect) {
    this.#effect.textContent = effect;
  }

  remove() {
    this.#element.remove();
  }
}
