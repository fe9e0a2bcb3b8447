// From the order form's fields to the message for the daemon, which does the judging.

import { Refusal } from "../shared/client.js";
import { fact } from "./zone.js";

const PAIR = /^\(?\s*(-?\d+(?:\.\d+)?)\s*[,;\s]\s*(-?\d+(?:\.\d+)?)\s*\)?$/;

/** A fault that the page finds for itself, in the shape of one from the daemon. */
export const slip = (field, text) => new Refusal(422, { field, text });

/** With `before`, the fields as the form opened, only what has changed is sent. */
export function messageFrom(fields, before, now) {
  const inMinutes = (text) => now + 60 * Number(text);
  const readers = {
    location: locationFrom,
    size: Number,
    priority: Number,
    ready_at: inMinutes,
    promised_at: inMinutes,
  };
  const message = {};
  for (const [name, typed] of Object.entries(fields)) {
    const text = typed.trim();
    const isNews = text !== (before?.[name] ?? "").trim();
    if (isNews && (text || !readers[name])) message[name] = readers[name]?.(text) ?? text;
  }
  if (!before && !message.location && !message.address) {
    throw slip("address", "type an address, or click the place on the map");
  }
  return message;
}

function locationFrom(text) {
  const form = fact("zone").location_form;
  if (form === "node") return { node: text };
  const [, first, second] = text.match(PAIR) ?? [];
  if (first === undefined) throw slip("location", `click the map, or type ${form} as two numbers`);
  const [firstName, secondName] = form.split(" and ");
  return { [firstName]: Number(first), [secondName]: Number(second) };
}
