// Figures and places in words.

import { setup } from "./shop.js";

/** @import { Machine } from "./types.js" */

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const oneDecimal = new Intl.NumberFormat("en", { maximumFractionDigits: 1 });
const twoDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });

/**
 * Writes a number with no more digits than anyone would weigh, and never as 0 unless it is.
 * @param {number} value
 */
export function number(value) {
  const size = Math.abs(value);
  const format = size < 1 ? twoDigits : size < 100 ? oneDecimal : whole;
  return format.format(value === 0 ? 0 : value).replace("-", "−");
}

/**
 * The word after a number. Money has none where no currency is named.
 * @param {string} unit
 */
export function unitWord(unit) {
  const isInLabel = ["share", "machines", "entries"].includes(unit);
  return isInLabel ? "" : unit.replace(/^money/, "").replace(" a year", "");
}

/**
 * @param {number} value
 * @param {string} unit
 */
export function amount(value, unit) {
  return unit === "share" ? `${number(100 * value)}%` : `${number(value)} ${unitWord(unit)}`.trim();
}

/** @param {number} value */
export function money(value) {
  return amount(value, setup.currency);
}

/**
 * @param {number} howMany
 * @param {string} noun
 */
export function count(howMany, noun) {
  return `${whole.format(howMany)} ${noun}${howMany === 1 ? "" : "s"}`;
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * Makes a sentence of a message of the server.
 * @param {string} message
 */
export function sentence(message) {
  return message ? `${capital(message.replace(/\.$/, ""))}.` : "";
}

/** @param {string} cell */
export function cellName(cell) {
  return cell === "" ? "outside all cells" : `cell ${cell}`;
}

/**
 * Says where a machine stands.
 * @param {Machine} machine
 */
export function placeOf(machine) {
  if (!setup.shop.floor) {
    return cellName(machine.cell);
  }
  const millimetres = (/** @type {number | undefined} */ metres) => Number((metres ?? 0).toFixed(3));
  const turned = (machine.rotation ?? 0) % 180 === 0 ? "" : ", turned";
  return `x ${millimetres(machine.x)}, y ${millimetres(machine.y)}${turned}`;
}
