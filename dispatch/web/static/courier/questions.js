// The dialogs that stand between a tap and something that cannot be undone.

import { byId, h, render } from "../shared/dom.js";
import { kindOf } from "./kinds.js";

export function askAboutProblem(stop, revision, tap) {
  const fail = (reason) => tap({ type: "failed", stop: stop.stop, reason });
  const failAsTyped = (event) => {
    event.preventDefault();
    answer(() => fail(event.target.elements.reason.value))();
  };
  const isPickup = stop.kind === "pickup";
  ask(
    "What is wrong?",
    stop.kind === "dropoff" && h("p", {}, "The delivery is then given up, and the bag goes back."),
    isPickup &&
      stop.orders.length > 1 &&
      choice("A bag is missing", () => askWhich(stop, revision, tap)),
    isPickup && choice("I cannot take this trip", () => tap({ type: "declined", revision })),
    kindOf(stop).problems.map((reason) => choice(reason, () => fail(reason))),
    h(
      "form.stack",
      { onsubmit: failAsTyped },
      h(
        "label",
        {},
        "Something else",
        h("input", { name: "reason", required: true, maxlength: 500 }),
      ),
      h("button", {}, "Send"),
    ),
  );
}

export function askToEndShift(hasStops, tap) {
  ask(
    "End your shift?",
    hasStops && h("p", {}, "Your pickups go to others. The bags that you carry stay with you."),
    choice("Yes, end it", () => tap({ type: "off_duty" })),
  );
}

function askWhich(stop, revision, tap) {
  const load = (event) => {
    event.preventDefault();
    const orders = new FormData(event.target).getAll("order");
    answer(() => tap({ type: "completed", stop: stop.stop, revision, orders }))();
  };
  const box = (order) =>
    h("input", { type: "checkbox", name: "order", value: order, checked: true });
  ask(
    "Which bags do you have?",
    h(
      "form.stack",
      { onsubmit: load },
      stop.orders.map((order) => h("label.choice", {}, box(order), order)),
      h("button.primary", {}, "Picked up these"),
    ),
  );
}

function ask(title, ...content) {
  const dialog = byId("question");
  const back = h("button", { onclick: () => dialog.close(), autofocus: true }, "Back");
  render(dialog);
  render(dialog, h("div.stack", {}, h("h2", { id: "question-title" }, title), content, back));
  dialog.showModal();
}

const choice = (text, act) => h("button", { onclick: answer(act) }, text);

const answer = (act) => () => {
  byId("question").close();
  act();
};
