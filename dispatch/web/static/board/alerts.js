// What needs a person, the newest first, until someone at any board dismisses it.

import { h } from "../shared/dom.js";
import { timeOfDay } from "../shared/time.js";
import { sentence } from "../shared/words.js";
import { command } from "./commands.js";
import { redraw, reveal, screen } from "./screen.js";
import { fact, isOpen, orders } from "./zone.js";

/** Only the newest until more are asked for, so that a bad evening leaves room for the orders. */
export function alertsView() {
  const [newest, ...older] = [...fact("alerts")].reverse();
  const isOpened = screen.showsAllAlerts;
  const toggle = { key: "more", onclick: () => redraw({ showsAllAlerts: !isOpened }) };
  const more = older.length > 0 && h("button", toggle, isOpened ? "Fewer" : `${older.length} more`);
  return h(
    "ul",
    {},
    newest && alertView(newest, more),
    isOpened && older.map((each) => alertView(each)),
  );
}

function alertView(alert, more) {
  const order = alert.orders.map((id) => orders.get(id)).find(Boolean);
  const show = () => reveal("order", order.id, { filter: isOpen(order) ? "open" : "ended" });
  const dismiss = () => command("DELETE", `board/alerts/${alert.id}`);
  return h(
    "li.bad",
    { key: alert.id },
    h("p", {}, h("strong.bad", {}, `⚠ ${timeOfDay(alert.at)} `), sentence(alert.text)),
    more,
    order && h("button", { key: "show", onclick: show }, "Show"),
    h("button", { onclick: dismiss }, "Dismiss"),
  );
}
