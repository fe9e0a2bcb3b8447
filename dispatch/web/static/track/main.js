// A customer's page: where one order stands, and when it should come.

import { Client, linkToken, pause, shown } from "../shared/client.js";
import { byId, h, render } from "../shared/dom.js";
import { timeOfDay } from "../shared/time.js";

const ASK_EVERY_MS = 5000;
const STEPS = {
  accepted: "Received",
  assigned: "Courier found",
  picked_up: "On its way",
  delivered: "Delivered",
};
const HEADLINES = {
  accepted: "We have your order",
  assigned: "A courier will pick up your order",
  picked_up: "Your order is on its way",
  delivered: "Your order has been delivered",
  cancelled: "Your order was cancelled",
  failed: "Your order could not be delivered",
};

function orderView({ status, eta }) {
  const reached = Object.keys(STEPS).indexOf(status);
  return [
    h("h1", {}, HEADLINES[status] ?? "Your order"),
    eta && h("p.eta", {}, "Expected at about ", h("strong", {}, timeOfDay(eta))),
    reached >= 0 && h("ol.steps", {}, Object.values(STEPS).map(stepView(reached))),
  ];
}

const stepView = (reached) => (name, index) =>
  h(
    "li",
    { class: index <= reached && "done", "aria-current": index === reached ? "step" : null },
    h("span.mark", {}, index <= reached && "✓"),
    name,
  );

const client = new Client(linkToken());
let order = null;
while (!["delivered", "cancelled"].includes(order?.status)) {
  await shown();
  try {
    order = await client.send("GET", "track/status");
    render(byId("order"), orderView(order));
  } catch (error) {
    if (error.status === 401) {
      const advice = h("p", {}, "Ask the restaurant for a new one.");
      render(byId("order"), h("h1", {}, "This link no longer works"), advice);
      break;
    }
    const warning = h("p.notice.warn", { key: "lost" }, "No connection. Trying again…");
    render(byId("order"), order && orderView(order), warning);
  }
  await pause(ASK_EVERY_MS);
}
