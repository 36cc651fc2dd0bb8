// Keeps the element #progress up to date, by asking for the page again. Once the server's page has no such
// element the work has ended, and the whole page is loaded. Each look stands alone, so a restart loses nothing.

import { findAll } from "./dom.js";
import { documentOf, patiently, pause, reach } from "./server.js";

const oftenMilliseconds = 1000;
const seldomMilliseconds = 5000;
const focusable = "a, button, [tabindex]";

/**
 * Shows the fresh content, and leaves the focus and the scrolling where they were.
 * @param {HTMLElement} shown
 * @param {HTMLElement} fresh
 */
function update(shown, fresh) {
  shown.dataset.live = fresh.dataset.live;
  if (shown.isEqualNode(fresh)) {
    return;
  }
  const before = findAll(focusable, HTMLElement, shown);
  const scrolled = before.map((control) => control.scrollLeft);
  const focused = before.findIndex((control) => control === document.activeElement);
  shown.replaceChildren(...fresh.childNodes);
  const after = findAll(focusable, HTMLElement, shown);
  after.forEach((control, place) => control.scrollTo({ left: scrolled[place] ?? 0 }));
  after[focused]?.focus({ preventScroll: true });
}

/**
 * Returns the page as the server has it now, or null if it refuses.
 * @returns {Promise<Document | null>}
 */
async function look() {
  const response = await reach(location.href);
  return response.ok && !response.redirected ? documentOf(response) : null;
}

/** @param {HTMLElement} shown */
async function follow(shown) {
  for (;;) {
    await pause(shown.dataset.live === "seldom" ? seldomMilliseconds : oftenMilliseconds);
    const page = document.hidden ? null : await patiently(look);
    const fresh = page?.getElementById("progress");
    if (fresh) {
      update(shown, fresh);
    } else if (page) {
      location.reload();
      return;
    }
  }
}

const progress = document.getElementById("progress");
if (progress) {
  void follow(progress);
}
