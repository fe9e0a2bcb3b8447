// What needs a person, the newest first, until someone at any board dismisses it.

import { h } from "../shared/dom.js";
import { timeOfDay } from "../shared/time.js";
import { sentence } from "../shared/words.js";
import { command } from "./commands.js";
import { reveal } from "./screen.js";
import { fact, isOpen, orders } from "./zone.js";

export const alertsView = () => h("ul", {}, [...fact("alerts")].reverse().map(alertView));

function alertView(alert) {
  const order = alert.orders.map((id) => orders.get(id)).find(Boolean);
  const show = () => reveal("order", order.id, { filter: isOpen(order) ? "open" : "ended" });
  const dismiss = () => command("DELETE", `board/alerts/${alert.id}`);
  return h(
    "li.bad",
    { key: alert.id },
    h("strong", {}, `⚠ ${timeOfDay(alert.at)}`),
    h("p", {}, sentence(alert.text)),
    order && h("button", { key: "show", onclick: show }, "Show"),
    h("button", { onclick: dismiss }, "Dismiss"),
  );
}
