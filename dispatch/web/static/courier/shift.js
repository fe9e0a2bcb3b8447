// Starting a shift, and the controls that go with one.

import { h } from "../shared/dom.js";
import { sentence } from "../shared/words.js";
import { canLocate, locate } from "./position.js";
import { askToEndShift } from "./questions.js";

export function startView(view, { tap, complain, share }) {
  async function start(event) {
    event.preventDefault();
    const fields = event.target.elements;
    const kitchen = view.kitchens[fields.place.value];
    const stated = Number(fields.capacity.value);
    // Left out, the capacity follows the fleet's when a reload changes that.
    const capacity = stated === view.usual_capacity ? null : stated;
    try {
      const location = kitchen?.location ?? (await locate());
      if (!kitchen) share(true);
      tap({ type: "online", location, capacity, profile: view.profile });
    } catch (error) {
      complain(`${error.message}; start at a kitchen instead`);
    }
  }
  const places = [
    view.kitchens.map((kitchen, index) => h("option", { value: index }, kitchen.id)),
    canLocate && view.takes_positions && h("option", { value: "here" }, "My position"),
  ];
  const bags = view.capacity ?? view.usual_capacity;
  return h(
    "form.card.stack",
    { onsubmit: start },
    h("h2", {}, "You are off shift"),
    h("label", {}, "Start at", h("select", { name: "place" }, places)),
    h(
      "label",
      {},
      "Bags you can carry",
      h("input", { name: "capacity", type: "number", min: 1, value: bags, required: true }),
    ),
    h("button.primary.large", {}, "Start shift"),
  );
}

export function idleView(view) {
  const advice = view.is_paused
    ? "The kitchen has paused new work."
    : "Keep this page open. Your next stop will show here.";
  return h(
    "section.card.stack",
    { key: "idle" },
    h("h2", { "aria-live": "polite" }, "Nothing to do"),
    h("p", {}, advice),
  );
}

export function sharingView(isSharing, fault, { share }) {
  if (!canLocate) return h("p.faint", {}, "Your position cannot be shared without an https link.");
  const onchange = (event) => share(event.target.checked);
  const box = h("input", { type: "checkbox", checked: isSharing, onchange });
  return [
    h("label.choice", {}, box, "Share my position"),
    fault && h("p.notice.warn", { key: "fault" }, sentence(fault)),
  ];
}

export function endView(view, { tap }) {
  const onclick = () => askToEndShift(view.stops.length > 0, tap);
  return h("button", { key: "end", onclick }, "End shift");
}
