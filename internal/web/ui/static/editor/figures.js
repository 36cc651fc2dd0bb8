// The strip of figures, and the sentence that says what they come to.

import { element, find } from "../dom.js";
import { draft } from "./draft.js";
import { latest, scoreOf } from "./scores.js";
import { setup, shop } from "./shop.js";
import { amount, capital, count, number, unitWord } from "./words.js";

/** @import { Figure, Score } from "./types.js" */

/** The figures that a decision turns on, in the order in which they are shown. The version's page has the others. */
const labels = new Map([
  ["objective", capital(setup.goal)],
  ["yearly_saving", "Saved a year"],
  ["outlay", "Outlay"],
  ["payback_years", "Pays back in"],
  ["metres", "Metres carried"],
  ["trips", "Trips between cells"],
  ["inter_cell_traffic", "Trips between cells"],
  ["exceptional_elements", "Visits to other cells"],
  ["relocated", "Machines moved"],
  ["parts_complete_in_cell", "Parts made in one cell"],
  ["highest_utilisation", "Highest load"],
]);

/**
 * @param {Figure[] | undefined} figures
 * @param {string} key
 */
export function figureOf(figures, key) {
  return figures?.find((figure) => figure.key === key);
}

/** @param {string} key */
function isShown(key) {
  const objectiveUnit = figureOf(setup.score.figures, "objective")?.unit;
  const figure = figureOf(setup.score.figures, key === "payback_years" ? "yearly_saving" : key);
  const repeatsObjective = ["metres", "trips"].includes(key) && figure?.unit === objectiveUnit;
  const cannotChange = shop.floor && key === "trips";
  return figure !== undefined && !repeatsObjective && !cannotChange;
}

export const shownLabels = [...labels].filter(([key]) => isShown(key));

/**
 * @param {Figure} figure
 * @param {number} change
 */
function judge(figure, change) {
  if (change === 0 || !figure.sense) {
    return "same";
  }
  const hasFallen = change < 0;
  return hasFallen === (figure.sense === "min") ? "better" : "worse";
}

/**
 * @param {Figure} figure
 * @param {number | null} change
 * @param {string} since
 */
function changeLine(figure, change, since) {
  if (change === null) {
    return element("dd", { class: "change" });
  }
  const size = number(Math.abs(change) * (figure.unit === "share" ? 100 : 1));
  const verdict = judge(figure, change);
  const said = change === 0 ? ["same"] : [element("b", {}, `${change > 0 ? "+" : "−"}${size}`), element("span", { class: "unseen" }, `, ${verdict}`)];
  return element("dd", { class: `change ${verdict}` }, `${since} `, ...said);
}

/**
 * @param {[string, string]} keyAndLabel
 * @param {Score} score
 * @param {Score | undefined} before
 */
function card([key, label], score, before) {
  const figure = figureOf(score.figures, key);
  const made = element("div", {}, element("dt", {}, label));
  if (!figure) {
    const neverPays = key === "payback_years" && figureOf(score.figures, "outlay")?.value;
    made.append(element("dd", { class: "value" }, neverPays ? "never" : "–"));
    return made;
  }
  const value = figure.unit === "share" ? amount(figure.value, figure.unit) : number(figure.value);
  const longestInFullSize = 8; // characters
  const exactly = { class: value.length > longestInFullSize ? "value long" : "value", "data-key": key, "data-value": String(figure.value) };
  made.append(element("dd", exactly, value, element("small", {}, ` ${unitWord(figure.unit)}`)));
  const earlier = figureOf(before?.figures, key);
  if (score !== setup.score || before !== setup.score) {
    made.append(changeLine(figure, figure.change, "in all:"));
    made.append(changeLine(figure, earlier ? figure.value - earlier.value : null, draft.trial ? "this move:" : "last step:"));
  }
  return made;
}

/**
 * Says what a change of the objective comes to, as in "1,200 EUR better".
 * @param {number} change
 */
export function inShort(change) {
  const objective = figureOf(setup.score.figures, "objective");
  return !objective || change === 0 ? "no better and no worse" : `${amount(Math.abs(change), objective.unit)} ${judge(objective, change)}`;
}

/** What the machine in hand would do where it is held, if that is known yet. */
export function trialInShort() {
  const trial = draft.trial && scoreOf(draft.trial);
  if (!trial) {
    return "";
  }
  const tried = figureOf(trial.figures, "objective");
  const now = figureOf(latest.score.figures, "objective");
  const breaksMore = trial.breaches.length > latest.score.breaches.length;
  return [tried && now ? inShort(tried.value - now.value) : "", breaksMore ? "breaks a rule" : ""].filter(Boolean).join(", ");
}

/** @param {Score} score */
export function summaryOf(score) {
  const change = figureOf(score.figures, "objective")?.change ?? null;
  const worth = change === null ? "has no figures" : `is ${inShort(change)} than ${setup.name}`;
  const broken = score.breaches.length > 0 ? `, and breaks ${count(score.breaches.length, "rule")}` : "";
  return `Your design ${worth}${broken}.`;
}

const strip = find("#score", HTMLElement);
const verdict = find("#verdict", HTMLElement);
const figures = find("#figures", HTMLElement);

function draw() {
  const score = scoreOf(draft.trial ?? draft.step);
  strip.classList.toggle("stale", !score);
  if (score) {
    const before = scoreOf(draft.trial ? draft.step : draft.previous);
    figures.replaceChildren(...shownLabels.map((entry) => card(entry, score, before)));
  }
  const own = scoreOf(draft.step);
  if (draft.trial && !score) {
    return;
  }
  let summary = "Waiting for the figures…";
  if (own) {
    summary = draft.isEdited ? summaryOf(own) : `This is ${setup.name}, unchanged.`;
  }
  if (draft.trial) {
    summary = `If you let go here: ${trialInShort()}.`;
  }
  const news = draft.news && !draft.trial ? ` ${draft.news}.` : "";
  if (verdict.textContent !== summary + news) {
    verdict.replaceChildren(element("strong", {}, summary), element("span", { class: "muted" }, news));
  }
}

export function showFigures() {
  draft.on(["score"], draw);
}
