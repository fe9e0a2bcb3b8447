// The zone as the daemon last told it, and what the panels work out from that.

import { seconds, showTimesIn, ZoneClock } from "../shared/time.js";

const sections = { facts: new Map(), orders: new Map(), vehicles: new Map(), routes: new Map() };
const byName = new Intl.Collator(undefined, { numeric: true }).compare;

export const { orders, vehicles, routes } = sections;
export const clock = new ZoneClock();
export const fact = (name) => sections.facts.get(name);

export function takeFrame(frame) {
  if (frame.is_whole) Object.values(sections).forEach((section) => section.clear());
  for (const [section, id, row] of frame.rows) {
    if (row === null) sections[section]?.delete(id);
    else sections[section]?.set(id, row);
  }
  clock.set(frame.now, fact("setup").speed);
  showTimesIn(fact("setup").timezone);
}

export const isOpen = (order) => !order.ended_at;
export const isWaiting = (order) => isOpen(order) && !order.vehicle;
export const isCooking = (order) =>
  isOpen(order) && !order.picked_up_at && order.ready_at > clock.now();

/** How long after it is due the order came, or is expected. Under a minute does not count. */
export function latenessS(order) {
  const comesAt = seconds(order.ended_at) ?? Math.max(seconds(order.eta) ?? 0, clock.now());
  return comesAt - order.due_at >= 60 ? comesAt - order.due_at : 0;
}

export const isLate = (order) => isOpen(order) && latenessS(order) > 0;

export function openOrders() {
  const byUrgency = (a, b) =>
    b.priority - a.priority || a.waits_since - b.waits_since || a.number - b.number;
  return [...orders.values()].filter(isOpen).sort(byUrgency);
}

export function endedOrders() {
  const ended = [...orders.values()].filter((order) => !isOpen(order));
  return ended.sort((a, b) => seconds(b.ended_at) - seconds(a.ended_at));
}

/** Those at work first. A courier who has a link, but has not started today, has only an id. */
export function couriers() {
  const invited = fact("linked").filter((id) => !vehicles.has(id));
  const all = [...vehicles.values(), ...invited.map((id) => ({ id, stops: [] }))];
  return all.sort((a, b) => isAtWork(b) - isAtWork(a) || byName(a.id, b.id));
}

export const isAtWork = (vehicle) =>
  Boolean(vehicle.is_on_shift) || vehicle.status === "offline" || vehicle.stops.length > 0;
