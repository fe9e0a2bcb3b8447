// For whoever packs: which bags go together, with whom, and when.

import { h } from "../shared/dom.js";
import { fromNow, timeOfDay } from "../shared/time.js";
import { count } from "../shared/words.js";
import { clock, fact, isCooking, isWaiting, orders, vehicles } from "./zone.js";

export function kitchenView() {
  const { kitchens } = fact("zone");
  const visits = [...vehicles.values()]
    .flatMap((vehicle) => vehicle.stops.map((stop) => ({ vehicle, stop })))
    .filter(({ stop }) => stop.kind === "pickup" || stop.kind === "return")
    .sort((a, b) => a.stop.eta - b.stop.eta);
  const waiting = [...orders.values()].filter(isWaiting);
  const rows = kitchens.flatMap(({ id }) => {
    const own = visits.filter(({ stop }) => stop.kitchen === id).map(visitView);
    const unplanned = waiting.filter((order) => order.kitchen === id).length;
    if (unplanned)
      own.push(h("li.item.faint", {}, `${count(unplanned, "order")} with no courier yet`));
    return own.length && kitchens.length > 1 ? [h("li", {}, h("h3", {}, id)), ...own] : own;
  });
  return [
    h("header", {}, h("h2", {}, "Pack together")),
    h("ul.list", { tabindex: 0 }, rows.length ? rows : h("li.empty", {}, "Nothing to pack.")),
  ];
}

function visitView({ vehicle, stop }) {
  const isHere = vehicle.has_arrived && stop === vehicle.stops[0];
  const arrival = isHere ? "is here" : `comes ${fromNow(stop.arrives_at, clock.now())}`;
  const isReturn = stop.kind === "return";
  return h(
    "li.item",
    { key: stop.stop },
    h(
      "div.row",
      {},
      h("strong", {}, vehicle.id),
      h("span.tag", { class: isHere && "info" }, arrival),
      !isReturn &&
        h("p.end", {}, h("span.faint", {}, "leaves "), h("strong", {}, timeOfDay(stop.eta))),
    ),
    isReturn
      ? h("p", {}, `Brings back ${stop.orders.join(", ")}`)
      : h(
          "ul.row",
          {},
          stop.orders.map((id) => bagView(orders.get(id))),
        ),
  );
}

function bagView(order) {
  const cooking = isCooking(order);
  return h(
    "li.bag",
    { key: order.id, class: !cooking && "good" },
    h("strong", {}, order.id),
    order.size > 1 && ` ×${order.size}`,
    cooking ? h("span.faint", {}, ` ${fromNow(order.ready_at, clock.now())}`) : " ✓",
    !cooking && h("span.unseen", {}, "ready"),
  );
}
