// What the editor has to say besides the figures.

import { element, find } from "../dom.js";
import { Away, Refusal } from "../server.js";
import { draft } from "./draft.js";
import { sentence } from "./words.js";

const place = find("#notes", HTMLElement);

/**
 * Shows a note until it is dismissed, or another on the same topic takes its place.
 * @param {string} topic
 * @param {string} kind a class of notice
 * @param {...(Node | string)} content
 */
export function note(topic, kind, ...content) {
  dropNote(topic);
  const dismiss = element("button", { type: "button", class: "small" }, "Dismiss");
  const notice = element("div", { class: `notice ${kind}`, role: "status", "data-topic": topic }, element("span", {}, ...content), dismiss);
  dismiss.addEventListener("click", () => notice.remove());
  place.append(notice);
}

/**
 * Shows a note that is true only of the draft as it stands.
 * @param {string} topic
 * @param {string} kind
 * @param {...(Node | string)} content
 */
export function noteOnStep(topic, kind, ...content) {
  note(topic, kind, ...content);
  const step = draft.step;
  const watching = new AbortController();
  const dropIfOutdated = () => {
    if (draft.step !== step) {
      dropNote(topic);
      watching.abort();
    }
  };
  draft.addEventListener("change", dropIfOutdated, { signal: watching.signal });
}

/** @param {string} topic */
export function dropNote(topic) {
  place.querySelector(`[data-topic="${topic}"]`)?.remove();
}

/**
 * Puts in words why the server did not do something. Any other error is a defect, and is thrown on.
 * @param {unknown} error
 */
export function explain(error) {
  if (error instanceof Refusal) {
    return `${sentence(error.message)} ${sentence(error.remedy)}`;
  }
  if (error instanceof Away) {
    return `${error.message} does not answer. Your changes are kept: try again in a moment.`;
  }
  throw error;
}
