// What every page gains from a script. All of them work without it.

import { findAll } from "./dom.js";
import { patiently, reach } from "./server.js";

function offerWayBack() {
  for (const button of findAll("[data-goes-back]", HTMLButtonElement)) {
    button.hidden = history.length < 2;
    button.addEventListener("click", () => history.back());
  }
}

/** Closes an open menu on Escape, or on a click elsewhere. */
function closeMenus() {
  const openMenus = () => findAll(".menu[open]", HTMLDetailsElement);
  document.addEventListener("click", (event) => {
    for (const menu of openMenus()) {
      menu.open = event.composedPath().includes(menu);
    }
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") {
      return;
    }
    for (const menu of openMenus()) {
      menu.open = false;
      menu.querySelector("summary")?.focus();
    }
  });
}

/** Keeps a double click from doing an action twice. */
function sendFormsOnce() {
  const quietMilliseconds = 1500;
  /** @type {WeakMap<EventTarget, number>} */
  const sentAt = new WeakMap();
  window.addEventListener("submit", (event) => {
    const form = event.target;
    if (event.defaultPrevented || !(form instanceof HTMLFormElement) || form.method !== "post") {
      return;
    }
    if (event.timeStamp - (sentAt.get(form) ?? -Infinity) < quietMilliseconds) {
      event.preventDefault();
      return;
    }
    sentAt.set(form, event.timeStamp);
  });
}

async function reloadWhenBack() {
  if (document.querySelector("[data-reloads-when-back]")) {
    await patiently(() => reach(location.href));
    location.reload();
  }
}

offerWayBack();
closeMenus();
sendFormsOnce();
void reloadWhenBack();
