// Asks the server what the draft scores. It sends one request at a time, and always for the latest state.

import { ask, patiently, prefix, Refusal } from "../server.js";
import { draft, requestOf } from "./draft.js";
import { dropNote, explain, note } from "./notes.js";
import { idOf, isEdited, setup } from "./shop.js";

/** @import { Score, Standing, Step } from "./types.js" */

/** Enough for undo and redo to answer with no request. */
const mostRemembered = 60;

/** @type {Map<string, Score>} */
const remembered = new Map();

/**
 * The request for a step's score, on which pins have no bearing.
 * @param {Step} step
 */
function questionOf(step) {
  const changes = step.changes.filter(isEdited).map((machine) => ({ ...machine, pinned: undefined }));
  return JSON.stringify(requestOf({ ...step, changes }));
}

const unchanged = questionOf({ label: "", run: 0, changes: [] });

/**
 * A step's score, if it is known yet.
 * @param {Step} step
 */
export function scoreOf(step) {
  const question = questionOf(step);
  return question === unchanged ? setup.score : remembered.get(question);
}

/** The last score that arrived for the draft itself. It may be a step behind. */
export const latest = {
  score: setup.score,
  /** @type {Map<string, Standing>} */
  standings: new Map(),
  /** The machines that break a rule. @type {Set<string>} */
  broken: new Set(),
};

/** @param {Score} score */
export function brokenIn(score) {
  return new Set(score.breaches.flatMap((breach) => breach.machines.map((i) => idOf(score.machines[i]))));
}

function announce() {
  latest.score = scoreOf(draft.step) ?? latest.score;
  latest.standings = new Map(latest.score.machines.map((standing) => [idOf(standing), standing]));
  latest.broken = brokenIn(latest.score);
  draft.dispatchEvent(new Event("score"));
}

function mostWanted() {
  return [draft.step, draft.trial ?? draft.step, draft.previous].find((step) => !scoreOf(step));
}

async function askOnce() {
  const step = mostWanted();
  if (!step) {
    return;
  }
  const question = questionOf(step);
  try {
    remembered.set(question, /** @type {Score} */ (await ask(`${prefix}/editor/score`, JSON.parse(question))));
  } catch (error) {
    if (!(error instanceof Refusal && error.kind === "conflict" && step.run !== 0)) {
      throw error;
    }
    // The run was for other costs than those that are now asked. Its machines stand, and their work is shared out anew.
    step.run = 0;
  }
  for (const oldest of [...remembered.keys()].slice(0, -mostRemembered)) {
    remembered.delete(oldest);
  }
}

let isAsking = false;

async function catchUp() {
  announce();
  if (isAsking) {
    return;
  }
  isAsking = true;
  try {
    while (mostWanted()) {
      await patiently(askOnce);
      dropNote("score");
      announce();
    }
  } catch (error) {
    note("score", "failure", `These changes cannot be scored. ${explain(error)}`);
  } finally {
    isAsking = false;
  }
}

/** Keeps the score up with the draft, and sends the draft's listeners "score" each time. */
export function followDraft() {
  draft.on(["change", "trial"], catchUp);
  catchUp();
}
