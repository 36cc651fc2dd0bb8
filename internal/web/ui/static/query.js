// Runs a query from the keyboard.

import { find, findAll } from "./dom.js";

for (const query of findAll("textarea[name=sql]", HTMLTextAreaElement)) {
  find("#shortcut", HTMLElement).hidden = false;
  query.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      find("#run", HTMLButtonElement).click();
    }
  });
}
