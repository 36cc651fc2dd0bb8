// The list of broken rules, each with a way to its machines.

import { element, find } from "../dom.js";
import { draft } from "./draft.js";
import { latest } from "./scores.js";
import { idOf } from "./shop.js";
import { count, sentence } from "./words.js";

/** @import { Breach, Score } from "./types.js" */

/** @param {(id: string) => void} goTo */
export function showRules(goTo) {
  const place = find("#rules", HTMLElement);

  /**
   * @param {Breach} breach
   * @param {Score} score
   */
  function item(breach, score) {
    const made = element("li", {}, element("span", {}, sentence(breach.text)));
    const ids = breach.machines.map((i) => idOf(score.machines[i]));
    if (ids.length > 0) {
      const show = element("button", { type: "button", class: "small" }, "Show");
      // Each click goes on to the next of its machines.
      show.addEventListener("click", () => goTo(ids[(ids.indexOf(draft.chosenId) + 1) % ids.length]));
      made.append(show);
    }
    return made;
  }

  /** @type {Score | null} */
  let shown = null;
  draft.on(["score"], () => {
    const score = latest.score;
    const staysSound = shown?.breaches.length === 0 && score.breaches.length === 0;
    if (score === shown || staysSound) {
      return;
    }
    shown = score;
    place.className = score.breaches.length > 0 ? "broken" : "sound";
    if (score.breaches.length === 0) {
      place.replaceChildren(element("h2", {}, "All rules are kept"));
      return;
    }
    place.replaceChildren(
      element("h2", {}, `${count(score.breaches.length, "rule")} broken`),
      element("ul", { tabindex: "0", "aria-label": "Broken rules" }, ...score.breaches.map((breach) => item(breach, score))),
      element("p", { class: "hint" }, "It cannot be saved like this."),
    );
  });
}
