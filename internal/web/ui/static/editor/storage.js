// Keeps the draft in this browser, so that it outlasts a reload, a closed window and a restart of the server.

import { element } from "../dom.js";
import { prefix } from "../server.js";
import { draft } from "./draft.js";
import { note, noteOnStep } from "./notes.js";
import { isEdited, setup } from "./shop.js";
import { count } from "./words.js";

/** @import { Step } from "./types.js" */
/** @typedef {{name: string, path: string, isEdited: boolean, steps: Step[], position: number, running: number}} Stored */

// The key leaves the flags out, so that a draft of today's shop is kept when its costs are changed.
const ownDrafts = `cellwright draft ${JSON.stringify([prefix, setup.visitor, setup.plant])} `;
const key = ownDrafts + JSON.stringify([setup.original.ref, setup.problem, setup.made]);

let isKeeping = true;

/**
 * @param {string} storedKey
 * @returns {Stored | null}
 */
function read(storedKey) {
  try {
    const stored = JSON.parse(localStorage.getItem(storedKey) ?? "null");
    return Array.isArray(stored?.steps?.[stored.position]?.changes) ? stored : null;
  } catch {
    return null;
  }
}

/**
 * @param {Step[]} steps
 * @param {number} position
 * @returns {boolean} whether there was room
 */
function write(steps, position) {
  /** @type {Stored} */
  const stored = { name: setup.name, path: setup.path, isEdited: draft.isEdited, steps, position, running: draft.running };
  try {
    localStorage.setItem(key, JSON.stringify(stored));
    return true;
  } catch {
    return false;
  }
}

function keep() {
  if (isKeeping && !write(draft.steps, draft.position) && !write([draft.step], 0)) {
    note("storage", "warning", "This browser cannot keep your changes. Save them before you leave or reload the page.");
  }
}

/** @returns {boolean} whether there was a draft */
function restore() {
  const stored = read(key);
  if (stored) {
    isKeeping = false;
    draft.restore(stored.steps, stored.position, stored.running);
    isKeeping = true;
  }
  return stored !== null;
}

/** A newer version may have taken the place of the one that was being edited, so those drafts are pointed out. */
function mentionOtherDrafts() {
  const links = [];
  try {
    for (const otherKey of Object.keys(localStorage).filter((k) => k.startsWith(ownDrafts) && k !== key)) {
      const other = read(otherKey);
      if (other?.isEdited) {
        links.push(links.length > 0 ? ", " : "", element("a", { href: prefix + other.path }, other.name));
      }
    }
  } catch {
    return; // the browser allows no storage, as keep will say
  }
  if (links.length > 0) {
    note("others", "", "You also have unsaved changes to ", ...links, ".");
  }
}

/** Takes up what was stored, and from then on stores each change. Two windows on one design show one draft. */
export function keepDraft() {
  if (restore() && draft.isEdited) {
    noteOnStep("restored", "", `Your unsaved changes are back: ${count(draft.step.changes.filter(isEdited).length, "machine")}.`);
  }
  mentionOtherDrafts();
  draft.on(["change"], keep);
  window.addEventListener("storage", (event) => {
    if (event.key === key) {
      restore();
    }
  });
}

/** Drops the draft, once it is a version. */
export function forgetDraft() {
  isKeeping = false;
  try {
    localStorage.removeItem(key);
  } catch {
    // Then nothing was kept.
  }
}
