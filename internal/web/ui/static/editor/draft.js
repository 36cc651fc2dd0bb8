// The draft: its steps, which of them is shown, and which machine is chosen. Whoever draws listens for "change".

import { idOf, isEdited, machinesAfter, originals, setup } from "./shop.js";

/** @import { Machine, Step } from "./types.js" */

/** How far back undo reaches. Each step is stored whole. */
const mostSteps = 200;

/**
 * Lays some machines over the changes of a step, and drops those that are back as they were opened.
 * @param {Machine[]} changes
 * @param {Machine[]} machines
 */
function overlay(changes, machines) {
  const byId = new Map([...changes, ...machines].map((machine) => [idOf(machine), machine]));
  const isNeverBought = (/** @type {Machine} */ machine) => machine.returned && !originals.has(idOf(machine));
  return [...byId.values()].filter((machine) => (machine.pinned || isEdited(machine)) && !isNeverBought(machine));
}

class Draft extends EventTarget {
  /** @type {Step[]} */
  steps = [{ label: "", run: 0, changes: setup.changes }];
  position = 0;
  /** The step that was shown before this one. */
  previous = this.steps[0];
  /** What has just happened, in words. */
  news = "";
  /** The machines of the present step, by id. */
  machines = machinesAfter(setup.changes);
  /**
   * What the draft would be if the machine in hand were let go.
   * @type {Step | null}
   */
  trial = null;
  chosenId = "";
  /** The run that is improving the draft, which cannot be changed meanwhile. */
  running = 0;
  /** What the last step can be merged with, so that many nudges of one machine are undone as one. */
  #gesture = "";

  get step() {
    return this.steps[this.position];
  }

  /** The chosen machine, if there is one. */
  get chosen() {
    return this.machines.get(this.chosenId);
  }

  get canUndo() {
    return this.position > 0 && !this.running;
  }

  get canRedo() {
    return this.position < this.steps.length - 1 && !this.running;
  }

  /** Whether there is anything to save. Pins are no part of a version. */
  get isEdited() {
    return this.step.run !== 0 || this.step.changes.some(isEdited);
  }

  /**
   * Changes some machines, as one step.
   * @param {string} label
   * @param {Machine[]} machines
   * @param {string} [gesture]
   */
  edit(label, machines, gesture = "") {
    const step = { label, run: this.step.run, changes: overlay(this.step.changes, machines) };
    if (this.running || JSON.stringify(step.changes) === JSON.stringify(this.step.changes)) {
      this.tryOut(null);
      return;
    }
    if (gesture !== "" && gesture === this.#gesture) {
      this.steps[this.position] = step;
      this.#show(this.position, label, this.previous);
    } else {
      this.add(step);
    }
    this.#gesture = gesture;
  }

  /** @param {Step} step */
  add(step) {
    const before = this.step;
    this.steps = [...this.steps.slice(0, this.position + 1), step].slice(-mostSteps);
    this.#show(this.steps.length - 1, step.label, before);
  }

  undo() {
    if (this.canUndo) {
      this.#show(this.position - 1, `Undone: ${this.step.label}`, this.step);
    }
  }

  redo() {
    if (this.canRedo) {
      this.#show(this.position + 1, this.steps[this.position + 1].label, this.step);
    }
  }

  /**
   * Takes up steps that were stored.
   * @param {Step[]} steps
   * @param {number} position
   * @param {number} running
   */
  restore(steps, position, running) {
    this.steps = steps;
    this.running = running;
    this.#show(position, "", steps[Math.max(0, position - 1)]);
  }

  /** @param {Machine | null} machine as it would stand, or null once it is let go */
  tryOut(machine) {
    this.trial = machine && { label: "", run: this.step.run, changes: overlay(this.step.changes, [machine]) };
    this.dispatchEvent(new Event("trial"));
  }

  /** @param {string} id empty for none */
  choose(id) {
    this.chosenId = id;
    this.dispatchEvent(new Event("choice"));
  }

  /** @param {number} run 0 once it has ended */
  waitFor(run) {
    this.running = run;
    this.dispatchEvent(new Event("change"));
  }

  /**
   * @param {string[]} events
   * @param {() => void} listener
   */
  on(events, listener) {
    for (const event of events) {
      this.addEventListener(event, listener);
    }
  }

  /**
   * @param {number} position
   * @param {string} news
   * @param {Step} previous
   */
  #show(position, news, previous) {
    this.position = position;
    this.news = news;
    this.previous = previous;
    this.trial = null;
    this.#gesture = "";
    this.machines = machinesAfter(this.step.changes);
    this.dispatchEvent(new Event("change"));
  }
}

export const draft = new Draft();

/**
 * A step as the server takes it.
 * @param {Step} step
 */
export function requestOf(step) {
  return { ...setup.original, run: step.run, changes: step.changes };
}
