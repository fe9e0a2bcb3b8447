// The list of couriers: what each is doing, pausing one, and their links.

import { h } from "../shared/dom.js";
import { duration, timeOfDay } from "../shared/time.js";
import { count, stopInWords } from "../shared/words.js";
import { control } from "./commands.js";
import { addCourier, showCourierLink } from "./links.js";
import { screen, toggle } from "./screen.js";
import { clock, couriers, isAtWork } from "./zone.js";

export function couriersView() {
  const all = couriers();
  const nobody = h("li.empty", {}, "No couriers yet. Add one to get a link for their phone.");
  return [
    h(
      "header.row",
      {},
      h("h2", {}, "Couriers"),
      h("span.faint", {}, `${all.filter((each) => each.is_on_shift).length} on shift`),
      h("button.end", { onclick: addCourier, "aria-label": "Add a courier" }, "Add"),
    ),
    h("ul.list", {}, all.length ? all.map(courierView) : nobody),
  ];
}

function courierView(courier) {
  const { id, stops, paused } = courier;
  const isSelected = id === screen.vehicle;
  const [standing, tone] = standingOf(courier);
  const verb = paused ? "Resume" : "Pause";
  const setPaused = () => control({ type: verb.toLowerCase(), vehicle: id });
  const name = { "aria-expanded": isSelected, onclick: () => toggle("vehicle", id) };
  return h(
    "li.item",
    { key: id, class: isSelected && "is-selected" },
    h(
      "div.summary.split",
      {},
      h(
        "div.lines",
        {},
        h("div.row", {}, h("button.name", name, id), h("span.tag", { class: tone }, standing)),
        stops.length > 0 && !isSelected && h("p.faint.cut", {}, stopInWords(stops[0])),
      ),
      (isAtWork(courier) || paused) &&
        h("button", { onclick: setPaused, "aria-label": `${verb} ${id}` }, verb),
    ),
    isSelected && detailsView(courier),
  );
}

function standingOf(courier) {
  const { status, stops } = courier;
  if (status === "offline") return ["No signal", "bad"];
  if (!courier.is_on_shift) return stops.length ? ["Finishing", "warn"] : ["Off shift", null];
  if (courier.paused) return ["Paused", "warn"];
  if (courier.rests_until > clock.now()) return ["Declined", "warn"];
  if (!stops.some((stop) => stop.orders.length)) return ["Free", "good"];
  return [`${count(stops.length, "stop")}, until ${timeOfDay(stops.at(-1).eta)}`, "info"];
}

function detailsView({ id, stops, capacity, located_at, has_accepted }) {
  const stopView = (stop) =>
    h("li", { key: stop.stop }, h("time.faint", {}, `${timeOfDay(stop.eta)} `), stopInWords(stop));
  const seen = () => `last seen ${duration(clock.now() - located_at)} ago`;
  return h(
    "div.details.stack",
    {},
    stops.length > 0 && h("ol", {}, stops.map(stopView)),
    stops.length > 0 && !has_accepted && h("p", { key: "unseen" }, "Has not yet seen this trip."),
    capacity && h("p.faint", {}, `Carries ${count(capacity, "bag")} · ${seen()}`),
    h("div.row", {}, h("button", { onclick: () => showCourierLink(id) }, "Phone link")),
  );
}
