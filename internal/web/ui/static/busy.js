// Says that the server is at work, on a button that names the words for it.

import { findAll } from "./dom.js";

for (const button of findAll("button[data-busy]", HTMLButtonElement)) {
  const idleText = button.textContent;
  button.form?.addEventListener("submit", (event) => {
    if (button.ariaBusy === "true") {
      event.preventDefault();
    } else if (event.submitter === button) {
      button.textContent = button.dataset.busy ?? idleText;
      button.ariaBusy = "true";
    }
  });
  // The back button may bring the page back just as it was left, and Escape stops a page from being left.
  const rest = () => {
    button.textContent = idleText;
    button.ariaBusy = null;
  };
  window.addEventListener("pageshow", rest);
  window.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      rest();
    }
  });
}
