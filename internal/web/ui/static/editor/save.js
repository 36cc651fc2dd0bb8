// Saves the draft as a version, and asks what to do if someone else has saved first.

import { element, find } from "../dom.js";
import { ask, prefix } from "../server.js";
import { attempt, onSubmit, open } from "./dialogs.js";
import { draft, requestOf } from "./draft.js";
import { summaryOf } from "./figures.js";
import { comparisonWith } from "./rival.js";
import { latest, scoreOf } from "./scores.js";
import { setup } from "./shop.js";
import { forgetDraft } from "./storage.js";

/** @import { Rival } from "./types.js" */

const button = find("#open-save", HTMLButtonElement);
const dialog = find("#save", HTMLDialogElement);
const rivalDialog = find("#rival", HTMLDialogElement);
const nameField = find("#save-name", HTMLInputElement);

/** The number of the version that stood in the way last. */
let rivalNumber = 0;

/**
 * @param {Rival} rival
 * @param {string} path of its page
 */
function showRival(rival, path) {
  rivalNumber = rival.number;
  const when = new Date(rival.saved_at).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const link = element("a", { href: prefix + path, target: "_blank" }, rival.version);
  const reason = rival.message ? `: “${rival.message}”` : ".";
  find("#rival-who", HTMLElement).replaceChildren(element("strong", {}, rival.author), " saved ", link, ` on ${when}${reason}`);
  find("#rival-compare div", HTMLElement).replaceChildren(comparisonWith(rival));
  dialog.close();
  open(rivalDialog);
}

/** @param {number} after the number of the version that it is to follow */
async function save(after) {
  const request = { ...requestOf(draft.step), design: nameField.value.trim(), message: find("#save-reason", HTMLInputElement).value, after };
  const saved = /** @type {{path: string, rival?: Rival}} */ (await ask(`${prefix}/editor/save`, request));
  if (saved.rival) {
    showRival(saved.rival, saved.path);
    return;
  }
  forgetDraft();
  location.assign(prefix + saved.path);
}

function askWhy() {
  find("#save-summary", HTMLElement).textContent = summaryOf(latest.score);
  open(dialog);
}

function askForAnotherName() {
  rivalDialog.close();
  nameField.value = `${nameField.value.trim()}-${setup.visitor.replace(/[/@:].*/, "")}`;
  askWhy();
  nameField.focus();
  nameField.select();
}

export function offerSaving() {
  button.addEventListener("click", askWhy);
  onSubmit(dialog, () => save(nameField.value.trim() === setup.design ? setup.number : 0));
  find("#rival-force", HTMLButtonElement).addEventListener("click", () => attempt(rivalDialog, () => save(rivalNumber)));
  find("#rival-rename", HTMLButtonElement).addEventListener("click", askForAnotherName);
  draft.on(["score"], () => {
    button.disabled = !draft.isEdited || draft.running !== 0 || scoreOf(draft.step)?.breaches.length !== 0;
  });
}
