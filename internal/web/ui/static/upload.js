// Checks an upload before it is sent, and keeps a preview's buttons in step with its corrections.
// The server checks both again.

import { element, find, findAll } from "./dom.js";

const kilobyte = 1024;
const megabyte = 1024 * kilobyte;

/** @param {number} bytes */
function inWords(bytes) {
  return bytes >= megabyte ? `${(bytes / megabyte).toFixed(1)} MB` : `${Math.ceil(bytes / kilobyte)} kB`;
}

/** @param {HTMLInputElement} input */
function listChosenFiles(input) {
  const files = [...(input.files ?? [])];
  const total = files.reduce((sum, file) => sum + file.size, 0);
  const mostBytes = Number(input.dataset.mostBytes);
  let problem = "";
  if (total > mostBytes) {
    problem = `These files have ${inWords(total)}, and an upload may have ${inWords(mostBytes)}. Put them in a zip file.`;
  } else if (files.length > Number(input.dataset.mostFiles)) {
    problem = `These are more than ${input.dataset.mostFiles} files. Put them in a zip file.`;
  }
  input.setCustomValidity(problem);
  const items = files.map((file) => element("li", {}, file.name, " ", element("span", { class: "muted" }, inWords(file.size))));
  find("#chosen", HTMLElement).replaceChildren(...(problem ? [element("li", { class: "notice failure" }, problem)] : items));
}

/**
 * The choices on how to read the files, without those on storing them.
 * @param {HTMLFormElement} form
 */
function choicesOf(form) {
  const choices = new FormData(form);
  choices.delete("message");
  choices.delete("removing");
  return JSON.stringify([...choices]);
}

/** @param {HTMLFormElement} form */
function watchCorrections(form) {
  form.reset(); // a browser may fill in what was chosen on an earlier preview
  const shown = choicesOf(form);
  const readAgain = find("#read-again", HTMLButtonElement);
  const stores = findAll("#store", HTMLButtonElement);
  form.addEventListener("input", () => {
    const isCorrected = choicesOf(form) !== shown;
    find("#corrected", HTMLElement).textContent = isCorrected ? "Read again to see what your corrections do." : "";
    for (const store of stores) {
      store.disabled = isCorrected;
      readAgain.classList.toggle("primary", isCorrected);
    }
  });
  for (const reason of findAll("input[name=message]", HTMLInputElement, form)) {
    reason.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && !event.isComposing) {
        event.preventDefault();
        (stores.find((store) => !store.disabled) ?? readAgain).click();
      }
    });
  }
}

for (const input of findAll("input[type=file]", HTMLInputElement)) {
  input.addEventListener("change", () => listChosenFiles(input));
}
findAll("#preview", HTMLFormElement).forEach(watchCorrections);
