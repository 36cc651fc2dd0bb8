// What the editor's dialogs have in common.

import { element, find, findAll } from "../dom.js";
import { explain } from "./notes.js";

/** @param {HTMLDialogElement} dialog */
export function open(dialog) {
  dialog.querySelector(".refusal")?.replaceChildren();
  dialog.showModal();
}

/**
 * Does what a dialog asks of the server, once at a time. If that is refused, the dialog stays open and says why.
 * @param {HTMLDialogElement} dialog
 * @param {() => Promise<void>} action
 */
export async function attempt(dialog, action) {
  if (dialog.ariaBusy === "true") {
    return;
  }
  const refusal = find(".refusal", HTMLElement, dialog);
  refusal.replaceChildren();
  dialog.ariaBusy = "true";
  try {
    await action();
  } catch (error) {
    refusal.append(element("p", { class: "notice failure" }, explain(error)));
  } finally {
    dialog.ariaBusy = "false";
  }
}

/**
 * @param {HTMLDialogElement} dialog
 * @param {() => Promise<void>} action
 */
export function onSubmit(dialog, action) {
  dialog.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(dialog, action);
  });
}

export function wireDialogs() {
  for (const button of findAll("[data-closes]", HTMLButtonElement)) {
    button.addEventListener("click", () => button.closest("dialog")?.close());
  }
  for (const button of findAll("[data-opens]", HTMLButtonElement)) {
    button.addEventListener("click", () => open(find(`#${button.dataset.opens}`, HTMLDialogElement)));
  }
}
