// Starts the editor that the page is for, with all that both have.

import { find } from "../dom.js";
import { prefix } from "../server.js";
import { showChosen } from "./chosen.js";
import { wireDialogs } from "./dialogs.js";
import { draft } from "./draft.js";
import { showFigures } from "./figures.js";
import { showRules } from "./rules.js";
import { followDraft } from "./scores.js";
import { focusSearch, offerSearch } from "./search.js";
import { setup, shop } from "./shop.js";
import { keepDraft } from "./storage.js";

function offerUndo() {
  const undo = find("#undo", HTMLButtonElement);
  const redo = find("#redo", HTMLButtonElement);
  const reset = find("#reset", HTMLButtonElement);
  undo.addEventListener("click", () => draft.undo());
  redo.addEventListener("click", () => draft.redo());
  reset.addEventListener("click", () => draft.add({ label: "Started again", run: 0, changes: [] }));
  draft.on(["score"], () => {
    undo.disabled = !draft.canUndo;
    redo.disabled = !draft.canRedo;
    reset.disabled = draft.running !== 0 || (!draft.isEdited && draft.step.changes.length === 0);
  });
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const isTyping = event.target instanceof Element && event.target.closest("dialog, input:not([type=checkbox])");
  const key = event.key.toLowerCase();
  const isCommand = event.ctrlKey || event.metaKey;
  if (isTyping || draft.trial) {
    return;
  }
  if (isCommand && (key === "y" || (key === "z" && event.shiftKey))) {
    draft.redo();
  } else if (isCommand && key === "z") {
    draft.undo();
  } else if (key === "/") {
    focusSearch();
  } else {
    return;
  }
  event.preventDefault();
}

// A reload must open this same version, even if a newer one has been saved.
history.replaceState(null, "", prefix + setup.path);

const editor = shop.floor ? await import("./floor.js") : await import("./cells.js");
const engineers = document.querySelector("#open-save") && (await Promise.all([import("./improve.js"), import("./save.js")]));
const goTo = editor.start();
keepDraft();
offerUndo();
offerSearch(goTo);
showFigures();
showRules(goTo);
showChosen();
wireDialogs();
if (engineers) {
  const [{ offerImprovement }, { offerSaving }] = engineers;
  offerImprovement();
  offerSaving();
}
document.addEventListener("keydown", pressKey);
followDraft();
