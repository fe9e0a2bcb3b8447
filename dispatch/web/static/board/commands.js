// What the board asks of the daemon, and telling how it went.

import { Client, Refusal } from "../shared/client.js";
import { byId, h, render } from "../shared/dom.js";
import { recall } from "../shared/storage.js";
import { sentence } from "../shared/words.js";

const TOAST_MS = { good: 4000, bad: 10_000 };

export const client = new Client(recall("secret") ?? "");

export const orderPath = (id) => `api/v1/orders/${encodeURIComponent(id)}`;
export const vehiclePath = (id) => `api/v1/vehicles/${encodeURIComponent(id)}`;

/** Send a request, and toast `success` or else the daemon's own words. Gives null if it failed. */
export async function command(method, path, body, success) {
  try {
    const answer = await client.send(method, path, body);
    if (success ?? answer?.text) toast(success ?? answer.text);
    return answer ?? {};
  } catch (error) {
    toast(failureInWords(error), "bad");
    return null;
  }
}

export const control = (message) => command("POST", "api/v1/control", message);

export function failureInWords(error) {
  const silence = "the daemon did not answer, so this may not have been done; try again";
  return sentence(error instanceof Refusal ? error.message : silence);
}

let toastTimer;

export function toast(text, tone = "good") {
  render(byId("toast"), h("p.notice", { class: tone }, sentence(text)));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => render(byId("toast")), TOAST_MS[tone]);
}
