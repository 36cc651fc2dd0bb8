// Tells, while the form of a run is being filled in, what starting it would say.

import { find } from "./dom.js";
import { documentOf, patiently, reach } from "./server.js";

const form = find("#run", HTMLFormElement);
const verdict = find("#check", HTMLElement);
let newestCheck = 0;

/** @returns {Promise<Node[]>} */
async function askServer() {
  const body = new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
  const response = await reach(form.dataset.check ?? "", { method: "POST", body });
  return response.ok && !response.redirected ? [...(await documentOf(response)).body.childNodes] : [];
}

async function check() {
  newestCheck += 1;
  const thisCheck = newestCheck;
  const answer = await patiently(askServer);
  if (thisCheck === newestCheck) {
    verdict.replaceChildren(...answer);
  }
}

form.addEventListener("change", check);
void check();
