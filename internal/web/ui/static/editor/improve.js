// Has the solver improve what is not pinned, follows its run, and takes up the result as a step.

import { element, find } from "../dom.js";
import { ask, patiently, pause, prefix, Refusal } from "../server.js";
import { canBePinned } from "./chosen.js";
import { onSubmit, open } from "./dialogs.js";
import { draft, requestOf } from "./draft.js";
import { figureOf, inShort } from "./figures.js";
import { dropNote, explain, note, noteOnStep } from "./notes.js";
import { latest } from "./scores.js";
import { idOf, isEdited, machinesAfter, setup, standsAs } from "./shop.js";
import { amount, count, sentence } from "./words.js";

/** @import { Improvement } from "./types.js" */

const pollMilliseconds = 400;

const panel = find("#progress", HTMLElement);
const dialog = find("#improve", HTMLDialogElement);
const keepOwn = find("#improve-keep input", HTMLInputElement);

/** The machines that the visitor has placed since the solver last did, and not pinned. */
function placedByHand() {
  const solved = draft.step.run === 0 ? undefined : draft.steps.find((step) => step.run === draft.step.run);
  const before = machinesAfter(solved?.changes ?? []);
  return [...draft.machines.values()].filter((m) => !m.pinned && canBePinned(m) && isEdited(m) && !standsAs(m, before.get(idOf(m))));
}

function askHow() {
  const pinned = [...draft.machines.values()].filter((machine) => machine.pinned).length;
  find("#improve-pins", HTMLElement).textContent = pinned > 0 ? `You have pinned ${count(pinned, "machine")}.` : "You have pinned nothing yet.";
  find("#improve-keep", HTMLElement).hidden = placedByHand().length === 0;
  find("#improve-keep span", HTMLElement).textContent = `Pin the ${count(placedByHand().length, "machine")} that I have moved`;
  open(dialog);
}

async function begin() {
  if (keepOwn.checked) {
    draft.edit("Pinned what you had moved", placedByHand().map((machine) => ({ ...machine, pinned: true })));
  }
  const seconds = Number(find("#improve-time", HTMLSelectElement).value);
  const queued = /** @type {Improvement} */ (await ask(`${prefix}/editor/improve`, { ...requestOf(draft.step), seconds }));
  dialog.close();
  dropNote("solver");
  draft.waitFor(queued.run);
  find("#stop", HTMLButtonElement).focus();
}

/** @param {number} objective */
function againstDraft(objective) {
  const own = figureOf(latest.score.figures, "objective");
  return own ? `${amount(objective, own.unit)}, which is ${inShort(objective - own.value)} than yours` : String(objective);
}

/** @param {Improvement} run */
function showProgress(run) {
  const isQueued = run.state === "queued";
  find("#progress-state", HTMLElement).textContent = isQueued ? "Waiting for the solver to be free" : "The solver is searching";
  const bar = find("progress", HTMLProgressElement, panel);
  bar.value = run.seconds / run.time_limit;
  const unit = figureOf(setup.score.figures, "objective")?.unit ?? "";
  const best = run.objective === null ? "It has no design yet." : `Best so far: ${againstDraft(run.objective)}.`;
  find("#progress-best", HTMLElement).textContent = run.bound ? `${best} Nothing can beat ${amount(run.bound, unit)}.` : best;
}

/** @param {Improvement} run */
function proofOf(run) {
  if (!run.optimal) {
    return "A longer search may find more.";
  }
  return run.proof_scope === null ? "It is proved that no design is better." : `It is proved the best of ${run.proof_scope}.`;
}

/** @param {Improvement} run which has ended */
function takeUp(run) {
  const link = element("a", { href: `${prefix}/runs/${run.run}` }, `Run ${run.run}`);
  const isSound = latest.score.breaches.length === 0;
  if (run.changes === null || run.objective === null) {
    noteOnStep("solver", "warning", link, " found no design, so yours is as it was. ", sentence(run.error ?? ""));
  } else if (isSound && run.objective === figureOf(latest.score.figures, "objective")?.value) {
    noteOnStep("solver", "", link, ` found nothing better than yours. ${proofOf(run)}`);
  } else {
    const found = ` found a design ${isSound ? "" : "that keeps the rules, "}at ${againstDraft(run.objective)}.`;
    draft.running = 0;
    draft.add({ label: "Took up the solver's design", run: run.run, changes: run.changes });
    noteOnStep("solver", "done", link, `${found} ${proofOf(run)} Undo brings yours back.`);
  }
}

/**
 * @param {string} route
 * @param {number} run
 */
async function askAfter(route, run) {
  return /** @type {Improvement} */ (await patiently(() => ask(prefix + route, { ...setup.original, run })));
}

let isFollowing = false;

/** Follows the draft's run to its end, also after a reload. */
async function follow() {
  const id = draft.running;
  const hadFocus = panel.contains(document.activeElement);
  panel.hidden = id === 0;
  if (hadFocus && panel.hidden) {
    find("#open-improve", HTMLButtonElement).focus();
  }
  if (id === 0 || isFollowing) {
    return;
  }
  isFollowing = true;
  find("#progress-run", HTMLAnchorElement).href = `${prefix}/runs/${id}`;
  try {
    let run = await askAfter("/editor/improvement", id);
    while (!run.ended) {
      showProgress(run);
      await pause(pollMilliseconds);
      run = await askAfter("/editor/improvement", id);
    }
    if (draft.running === id) { // or else another window has taken it up
      takeUp(run);
    }
  } catch (error) {
    note("solver", "failure", `Run ${id} cannot be followed. ${explain(error)}`);
    if (error instanceof Refusal && error.kind === "unauthenticated") {
      return; // the draft goes on waiting for it, and takes it up after the visitor has signed in again
    }
  }
  isFollowing = false;
  draft.waitFor(0);
}

async function stop() {
  try {
    await askAfter("/editor/improvement/stop", draft.running);
  } catch (error) {
    note("solver", "failure", explain(error));
  }
}

export function offerImprovement() {
  const button = find("#open-improve", HTMLButtonElement);
  button.addEventListener("click", askHow);
  find("#stop", HTMLButtonElement).addEventListener("click", stop);
  onSubmit(dialog, begin);
  const update = () => {
    button.disabled = draft.running !== 0;
    follow();
  };
  draft.on(["change"], update);
  update();
}
