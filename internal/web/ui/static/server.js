// Talking to the server, and telling the visitor when it does not answer.

import { element, find } from "./dom.js";

const retryMilliseconds = 2000;
const backNoticeMilliseconds = 6000;

/** The statuses of a database that is away (503), and of a proxy whose server is. */
const awayStatuses = [502, 503, 504];
const databaseAway = 503;
const notSignedIn = 401;

/** The path under which the application is served. */
export const prefix = document.documentElement.dataset.prefix ?? "";

/** An error with which the server answered. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {{error: string, remedy: string, kind: string}} failure
   */
  constructor(status, failure) {
    super(failure.error);
    this.status = status;
    this.remedy = failure.remedy;
    this.kind = failure.kind;
  }
}

/** The server or its database does not answer. The page already says so. */
export class Away extends Error {}

let isAway = false;
let noticeTimer = 0;

/**
 * @param {string} kind a class of notice
 * @param {...(Node | string)} content
 */
function announce(kind, ...content) {
  clearTimeout(noticeTimer);
  const place = find("#connection", HTMLElement);
  const notice = element("p", { class: `notice ${kind}` }, ...content);
  if (place.textContent !== notice.textContent) {
    place.replaceChildren(notice);
  }
}

/**
 * @param {string} who
 * @returns {Away}
 */
function noteAway(who) {
  isAway = true;
  announce("warning", `${who} does not answer. Nothing is lost, and this page will go on when it is back.`);
  return new Away(who);
}

function noteBack() {
  if (!isAway) {
    return;
  }
  isAway = false;
  announce("done", "The connection is back.");
  noticeTimer = setTimeout(() => find("#connection", HTMLElement).replaceChildren(), backNoticeMilliseconds);
}

/**
 * Fetches an address, and throws Away if nobody answers.
 * @param {string} url
 * @param {RequestInit} [options]
 * @returns {Promise<Response>}
 */
export async function reach(url, options = {}) {
  /** @type {Response} */
  let response;
  try {
    response = await fetch(url, options);
  } catch (error) {
    throw options.signal?.aborted ? error : noteAway("The server");
  }
  if (awayStatuses.includes(response.status)) {
    throw noteAway(response.status === databaseAway ? "The database" : "The server");
  }
  if (response.status === notSignedIn) {
    isAway = true;
    announce("warning", "You are no longer signed in. ", element("a", { href: location.href }, "Sign in again"), " to go on.");
    return response;
  }
  noteBack();
  return response;
}

/**
 * Asks for JSON: by POST if there is a body. It throws a Refusal or Away.
 * @param {string} url
 * @param {unknown} [body]
 * @returns {Promise<unknown>}
 */
export async function ask(url, body) {
  const headers = { Accept: "application/json", "Content-Type": "application/json" };
  const options = body === undefined ? { headers } : { headers, method: "POST", body: JSON.stringify(body) };
  const response = await reach(url, options);
  if (response.ok) {
    return response.json();
  }
  const unexplained = { error: `the server answered ${response.status}`, remedy: "reload the page", kind: "failure" };
  throw new Refusal(response.status, await response.json().catch(() => unexplained));
}

/**
 * Reads the server's HTML, in which its templates have escaped all text.
 * @param {Response} response
 * @returns {Promise<Document>}
 */
export async function documentOf(response) {
  const html = await response.text().catch(() => {
    throw noteAway("The server");
  });
  return new DOMParser().parseFromString(html, "text/html");
}

/**
 * @param {number} milliseconds
 * @returns {Promise<void>}
 */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/**
 * Repeats an attempt, which must be safe to repeat, until the server and its database answer.
 * @template T
 * @param {() => Promise<T>} attempt
 * @returns {Promise<T>}
 */
export async function patiently(attempt) {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Away)) {
        throw error;
      }
    }
    await pause(retryMilliseconds);
  }
}
