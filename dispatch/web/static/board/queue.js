// The list of orders: how old each is, when it will come, and what it is waiting for.

import { h } from "../shared/dom.js";
import { duration, fromNow, seconds, timeOfDay } from "../shared/time.js";
import { capitalised, count } from "../shared/words.js";
import { command, orderPath } from "./commands.js";
import { detailsView } from "./order-details.js";
import { redraw, screen, toggle } from "./screen.js";
import * as zone from "./zone.js";

const FILTERS = {
  open: ["Open", "No open orders. Press New order, or click a place on the map."],
  waiting: ["Waiting", "Every order has a courier."],
  late: ["Late", "Nothing is late."],
  ended: ["Done", "Nothing has ended today."],
};

export function queueView() {
  const open = zone.openOrders();
  const ended = zone.endedOrders();
  const lists = {
    open,
    waiting: open.filter(zone.isWaiting),
    late: open.filter(zone.isLate),
    ended,
  };
  const search = screen.search.trim().toLowerCase();
  const shown = search ? [...open, ...ended].filter(matches(search)) : lists[screen.filter];
  const nothing = search ? "No order matches." : FILTERS[screen.filter][1];
  return [
    h(
      "header.stack",
      {},
      searchView(),
      h("div.filters", {}, Object.entries(lists).map(filterView)),
    ),
    h(
      "ul.list",
      { key: screen.filter },
      shown.length ? shown.map(orderView) : h("li.empty", {}, nothing),
    ),
  ];
}

const matches = (search) => (order) =>
  [order.id, order.address, order.vehicle, order.note].some((text) =>
    text?.toLowerCase().includes(search),
  );

function searchView() {
  const field = h("input", {
    id: "search",
    type: "search",
    placeholder: "Number, address or courier",
    "aria-label": "Find an order",
    "aria-keyshortcuts": "/",
    oninput: (event) => redraw({ search: event.target.value }),
  });
  return h("div.row", {}, h("h2", {}, "Orders"), field);
}

function filterView([filter, orders]) {
  const attributes = {
    "aria-pressed": filter === screen.filter && !screen.search.trim(),
    onclick: () => redraw({ filter, search: "" }),
  };
  return h("button", attributes, FILTERS[filter][0], filter !== "ended" && ` ${orders.length}`);
}

function orderView(order) {
  const isSelected = order.id === screen.order;
  const name = { "aria-expanded": isSelected, onclick: () => toggle("order", order.id) };
  const markReady = () =>
    command("POST", `${orderPath(order.id)}/ready`, {}, `${order.id} is ready`);
  const ready = { onclick: markReady, "aria-label": `Mark ${order.id} ready` };
  const clip = isSelected ? null : "cut";
  return h(
    "li.item.order",
    {
      key: order.id,
      class: [isSelected && "is-selected", zone.isLate(order) && "is-late"]
        .filter(Boolean)
        .join(" "),
    },
    h(
      "div.summary.lines",
      {},
      h("div.row", {}, h("button.name", name, order.id), tagsView(order), timesView(order)),
      h(
        "div.split",
        {},
        h(
          "div.lines",
          {},
          order.address && h("p", { class: clip }, order.address),
          h("p.faint", { key: "standing" }, standing(order)),
        ),
        zone.isCooking(order) && h("button", ready, "Mark ready"),
      ),
      order.note && h("p.note", { class: clip }, order.note),
    ),
    isSelected && detailsView(order),
  );
}

function tagsView(order) {
  const lateS = zone.isOpen(order) || order.status === "delivered" ? zone.latenessS(order) : 0;
  return [
    lateS > 0 && h("span.tag.bad", {}, `${duration(lateS)} late`),
    order.priority > 0 && h("span.tag.warn", {}, "Urgent"),
    order.size > 1 && h("span.tag", {}, count(order.size, "bag")),
  ];
}

function timesView(order) {
  const ageS = (seconds(order.ended_at) ?? zone.clock.now()) - order.waits_since;
  const age = ageS < -60 ? "booked" : `${duration(ageS)}${order.ended_at ? "" : " old"}`;
  const [label, time] = order.ended_at ? ["at", order.ended_at] : ["ETA", order.eta];
  return h(
    "p.end",
    {},
    h("span.faint", {}, `${age} · ${label} `),
    h("strong", {}, time ? timeOfDay(time) : "none"),
  );
}

function standing(order) {
  const cooking = zone.isCooking(order) && `ready ${fromNow(order.ready_at, zone.clock.now())}`;
  switch (order.status) {
    case "accepted":
      if (cooking && order.reason?.code === "not_ready") return `Waiting: the food is ${cooking}`;
      return `Waiting: ${order.reason?.text ?? "for a courier"}${cooking ? ` · ${cooking}` : ""}`;
    case "assigned":
      return `${order.vehicle} will pick up · ${cooking || "food is ready"}`;
    case "picked_up":
      return `On its way with ${order.vehicle}`;
    case "delivered":
      return `Delivered by ${order.vehicle}`;
    default:
      return `${capitalised(order.status)}: ${order.reason?.text}`;
  }
}
