// What opens under a selected order: the rest of its facts, and what can be done with it.

import { h } from "../shared/dom.js";
import { timeOfDay } from "../shared/time.js";
import { count } from "../shared/words.js";
import { command, control, orderPath } from "./commands.js";
import { confirmFirst, withFields } from "./dialog.js";
import { showTrackingLink } from "./links.js";
import { openOrderForm } from "./order-form.js";
import { couriers, isOpen } from "./zone.js";

export function detailsView(order) {
  const facts = [
    `From ${order.kitchen}`,
    `placed ${timeOfDay(order.placed_at)}`,
    `${order.is_promised ? "promised for" : "late after"} ${timeOfDay(order.due_at)}`,
    order.pinned && "courier chosen by hand",
  ];
  const button = (label, onclick, kind) => h("button", { key: label, onclick, class: kind }, label);
  return h(
    "div.details.stack",
    {},
    h("p.faint", {}, facts.filter(Boolean).join(" · ")),
    order.warnings?.map((warning) => h("p.notice.warn", {}, warning)),
    isOpen(order) && !order.picked_up_at && giveView(order),
    h(
      "div.row",
      {},
      isOpen(order) && button("Edit", () => openOrderForm(order)),
      button("Tracking link", () => showTrackingLink(order.id)),
      isOpen(order) && order.vehicle && button("Release", () => release(order)),
      isOpen(order) && button("Cancel order", () => cancel(order), "danger"),
    ),
  );
}

function giveView(order) {
  const others = couriers().filter((each) => each.is_on_shift && each.id !== order.vehicle);
  if (others.length === 0) return null;
  const give = withFields(({ vehicle }) => control({ type: "assign", order: order.id, vehicle }));
  const load = ({ stops }) => (stops.length ? count(stops.length, "stop") : "free");
  const option = (each) =>
    h("option", { key: each.id, value: each.id }, `${each.id} (${load(each)})`);
  return h(
    "form.row",
    { onsubmit: give },
    h(
      "select",
      { name: "vehicle", required: true, "aria-label": `Courier for ${order.id}` },
      h("option", { value: "" }, "Choose a courier"),
      others.map(option),
    ),
    h("button", {}, "Give"),
  );
}

function release(order) {
  const act = () => control({ type: "release", order: order.id });
  if (!order.picked_up_at) return act();
  const consequence = `${order.vehicle} has the bag. Another will be picked up from the kitchen.`;
  confirmFirst(`Send ${order.id} anew?`, consequence, "Send anew", act);
}

function cancel(order) {
  const body = { reason: "cancelled at the board" };
  const act = () =>
    command("POST", `${orderPath(order.id)}/cancel`, body, `${order.id} is cancelled`);
  const consequence = order.picked_up_at ? `${order.vehicle} will bring the bag back. ` : "";
  confirmFirst(
    `Cancel ${order.id}?`,
    `${consequence}This cannot be undone.`,
    "Yes, cancel it",
    act,
  );
}
