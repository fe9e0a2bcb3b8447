// The next stop with its bags and buttons, and the stops after it.

import { h } from "../shared/dom.js";
import { fromNow, seconds, timeOfDay } from "../shared/time.js";
import { count, placeInWords, stopInWords } from "../shared/words.js";
import { navigationUrl } from "./device.js";
import { isAtStop } from "./foresight.js";
import { kindOf } from "./kinds.js";
import { askAboutProblem } from "./questions.js";

export function tripView(view, now, tap, isDeaf) {
  const [stop, ...later] = view.stops;
  return [
    h(
      "section.card.stack",
      { key: "stop", "aria-label": "Next stop" },
      h("p.faint", {}, `Next stop${stop.eta ? `, due ${timeOfDay(stop.eta)}` : ""}`),
      h("h2", { "aria-live": "polite" }, kindOf(stop).title(stop)),
      !stop.kitchen && h("p.place", {}, stop.address ?? placeInWords(stop.location)),
      holdView(stop, now),
      h(
        "ul.bags",
        {},
        stop.bags.map((bag) => bagView(bag, stop, now)),
      ),
    ),
    actionsView(view, stop, tap, isDeaf),
    later.length > 0 && h("ol.later", { "aria-label": "Later stops" }, later.map(laterView)),
  ];
}

/** The bags may all be ready while the strategy waits for one more. */
function holdView(stop, now) {
  if (!stop.not_before || seconds(stop.not_before) <= now) return null;
  const advice = stop.partner ? "Meet at" : "Do not leave before";
  return h("p.notice.warn", {}, `${advice} ${timeOfDay(stop.not_before)}`);
}

function bagView(bag, stop, now) {
  const isCooking = bag.ready_at > now;
  const readiness = isCooking ? `Ready ${fromNow(bag.ready_at, now)}` : "✓ Ready";
  return h(
    "li",
    { key: bag.id },
    h(
      "div.row",
      {},
      h("strong", {}, bag.id),
      count(bag.size, "bag"),
      stop.kind === "pickup" &&
        h("span.tag.end", { class: isCooking ? "warn" : "good" }, readiness),
    ),
    stop.kind !== "dropoff" && bag.address && h("p.faint", {}, bag.address),
    bag.note && h("p.note", {}, bag.note),
  );
}

function actionsView(view, stop, tap, isDeaf) {
  const { done } = kindOf(stop);
  const url = navigationUrl(stop);
  const isOnTheWay = stop.kind !== "move" && !isAtStop(view);
  const arrive = () => tap({ type: "arrived", stop: stop.stop });
  const complete = () => tap({ type: "completed", stop: stop.stop, revision: view.revision });
  const [label, advance] = isOnTheWay ? ["Arrived", arrive] : [done, complete];
  const complain = () => askAboutProblem(stop, view.revision, tap);
  return h(
    "div.actions.stack",
    { key: "actions" },
    h(
      "div.pair",
      {},
      url && h("a.button", { href: url, rel: "noreferrer" }, "Navigate"),
      h("button.danger", { onclick: complain }, "Problem"),
    ),
    done &&
      h(
        "button.primary.large",
        { onclick: isDeaf ? null : advance, "aria-disabled": isDeaf },
        label,
      ),
  );
}

function laterView(stop) {
  return h(
    "li",
    { key: stop.stop },
    h("time.faint", {}, stop.eta && timeOfDay(stop.eta)),
    h("div", {}, stopInWords(stop), stop.address && h("p.faint", {}, stop.address)),
  );
}
