// The form that places an order, or changes one. The map stays in reach, to click the place on.

import { byId, h, render } from "../shared/dom.js";
import { placeInWords } from "../shared/words.js";
import { client, failureInWords, orderPath, toast } from "./commands.js";
import { withFields } from "./dialog.js";
import { markPlace } from "./map.js";
import { messageFrom, slip } from "./order-message.js";
import { redraw } from "./screen.js";
import { clock, fact, orders } from "./zone.js";

const PLACE_HINTS = { "lat and lon": "lat, lon", "x and y": "x, y", node: "a node" };

const panel = byId("entry");

export const isEntering = () => !panel.hidden;

/** With an order, the form changes that one. */
export function openOrderForm(order) {
  const values = order ? valuesOf(order) : { id: nextNumber(), size: "1", priority: "0" };
  render(panel);
  render(panel, formView(values, submitter(order, values), Boolean(order)));
  setOpen(true);
  markPlace(order?.point);
  panel.querySelector("[name=address]").focus();
}

export function closeOrderForm() {
  setOpen(false);
  markPlace(null);
  byId("new-order").focus();
}

export function usePlace(location, point) {
  if (!isEntering()) openOrderForm();
  panel.querySelector("[name=location]").value = placeInWords(location);
  showFault(panel.querySelector("form"), null);
  markPlace(point);
}

function setOpen(isOpen) {
  panel.hidden = !isOpen;
  document.body.classList.toggle("is-entering", isOpen);
}

function nextNumber() {
  let number = fact("zone").orders_placed + 1;
  while (orders.has(`B-${number}`)) number += 1;
  return `B-${number}`;
}

function valuesOf({ id, address, location, note, kitchen, size, priority }) {
  const texts = {
    size: String(size),
    priority: String(priority),
    location: placeInWords(location),
  };
  return { id, address, note, kitchen, ...texts };
}

function submitter(order, values) {
  // Fixed at the first try, so that the daemon can tell a second try from a number used again.
  let placedAt;
  return withFields(async (fields, form) => {
    const save = form.querySelector(".primary");
    save.disabled = true;
    try {
      const message = messageFrom(fields, order && values, clock.now());
      placedAt ??= Math.floor(clock.now());
      const saved = await (order ? change(order, message) : place(message, placedAt));
      closeOrderForm();
      // Show where the daemon found an address, since no one has yet seen that on the map.
      if (message.address && !message.location) redraw({ order: saved.id, vehicle: null });
      toast(...outcomeOf(message, order, saved));
    } catch (error) {
      showFault(form, error);
    } finally {
      save.disabled = false;
    }
  });
}

function outcomeOf(message, before, saved) {
  if (!before) return [`${saved.id} is placed`];
  const hasStayed = placeInWords(saved.location) === placeInWords(before.location);
  if (!message.address || !hasStayed) return [`${saved.id} is changed`];
  return [`${saved.id} has a new address, but is still routed to its old place on the map`, "bad"];
}

const change = (order, message) => client.send("PATCH", orderPath(order.id), message);

async function place(message, placedAt) {
  const saved = await client.send("POST", "api/v1/orders", { ...message, placed_at: placedAt });
  if (Date.parse(saved.placed_at) !== placedAt * 1000) {
    throw slip("id", `order ${saved.id} is already there; give this one another number`);
  }
  return saved;
}

/** With null, it clears the last one. */
function showFault(form, error) {
  const field = error && form.elements[error.field];
  for (const each of form.elements) each.setAttribute("aria-invalid", each === field);
  const advice = error?.code === "unknown_address" ? " Click the place on the map." : "";
  form.querySelector("[role=alert]").textContent = error ? failureInWords(error) + advice : "";
  field?.focus();
}

function formView(values, onsubmit, isChange) {
  const { kitchens, location_form } = fact("zone");
  const input = (label, name, attributes) =>
    h("label", {}, label, h("input", { name, value: values[name], ...attributes }));
  const select = (label, name, options) => {
    const option = ([value, text]) =>
      h("option", { value, selected: value === values[name] }, text);
    return h("label", {}, label, h("select", { name }, options.map(option)));
  };
  const minutes = (placeholder) => ({ type: "number", min: 0, placeholder });
  const kitchenOptions = kitchens.map(({ id }) => [id, id]);
  const urgent = Number(values.priority) > 0 ? values.priority : "1";
  const usual = Number(values.priority) > 0 ? "0" : values.priority;
  return h(
    "form.stack",
    { onsubmit, oninput: (event) => showFault(event.currentTarget, null), autocomplete: "off" },
    h("h2", {}, isChange ? `Change ${values.id}` : "New order"),
    input("Address", "address"),
    input("Place", "location", {
      placeholder: `Click the map, or type ${PLACE_HINTS[location_form]}`,
    }),
    h("label", {}, "Note for the courier", h("textarea", { name: "note", rows: 2 }, values.note)),
    h(
      "div.fields",
      {},
      !isChange && input("Number", "id", { required: true }),
      input("Bags", "size", { type: "number", min: 1, required: true }),
      input("Ready in, min", "ready_at", minutes(isChange ? "as before" : "as usual")),
      input("Promised in, min", "promised_at", minutes(isChange ? "as before" : "no promise")),
      select("Priority", "priority", [
        [usual, "Usual"],
        [urgent, "Urgent"],
      ]),
      kitchens.length > 1 &&
        select("Kitchen", "kitchen", isChange ? kitchenOptions : [["", "Any"], ...kitchenOptions]),
    ),
    h(
      "footer.stack",
      {},
      h("p.notice.bad", { role: "alert" }),
      h(
        "div.row",
        {},
        h("button.primary", {}, isChange ? "Save" : "Place order"),
        h("button", { type: "button", onclick: closeOrderForm }, "Close"),
      ),
    ),
  );
}
