// The top of the board: today's figures, the zone's switches, and signs of trouble.

import { h } from "../shared/dom.js";
import { timeOfDay } from "../shared/time.js";
import { sentence } from "../shared/words.js";
import { control } from "./commands.js";
import { openOrderForm } from "./order-form.js";
import { screen } from "./screen.js";
import { signOutButton } from "./sign-in.js";
import { openStrategies } from "./strategies.js";
import { clock, fact } from "./zone.js";

const FLOOR = "The floor is the wait with a courier standing by for every order.";

export function headerView() {
  const { zone, strategy, configured_strategy } = fact("setup");
  const { paused } = fact("zone");
  const setPaused = () => control({ type: paused ? "resume" : "pause" });
  const newOrder = { onclick: () => openOrderForm(), "aria-keyshortcuts": "n", title: "Key: N" };
  return [
    h("h1", {}, h("span.wordy", {}, `${zone} `), h("time.faint", {}, timeOfDay(clock.now()))),
    figuresView(fact("today")),
    h(
      "div.row.controls",
      {},
      h(
        "button",
        { onclick: openStrategies },
        h("span.faint.wordy", {}, "Strategy: "),
        strategy,
        strategy !== configured_strategy && h("span.faint.wordy", {}, " (for now)"),
      ),
      h("button", { onclick: setPaused }, paused ? "Resume all" : "Pause all"),
      signOutButton(),
      h("button.primary", { key: "new", id: "new-order", ...newOrder }, "New order"),
    ),
  ];
}

function figuresView({ counts, waits, floors }) {
  const figure = (name, value, aside, attributes = {}) =>
    h(
      "div",
      attributes,
      h("dt", {}, name),
      h("dd", {}, h("strong", {}, value), aside && h("span.faint", {}, ` ${aside}`)),
    );
  const wait = (name, key, attributes) =>
    figure(
      name,
      waits ? `${Math.round(waits[key])} min` : "–",
      floors && `floor ${Math.round(floors[key])}`,
      { title: FLOOR, ...attributes },
    );
  return h(
    "dl.figures",
    {},
    figure(
      "Delivered today",
      counts.delivered ?? 0,
      counts.failed && `and ${counts.failed} failed`,
    ),
    wait("Mean wait", "mean"),
    wait("9 in 10 within", "p90", { class: "minor" }),
    wait("Worst wait", "worst"),
  );
}

export function bannersView() {
  if (screen.lostSince) {
    const age = `What you see is from ${timeOfDay(screen.lostSince)}.`;
    return h("p.alarm", {}, `Connection lost. ${age} Trying again…`);
  }
  return [
    fact("troubles").map((trouble) => h("p.alarm", {}, sentence(trouble))),
    fact("zone").paused && h("p.alarm.warn", {}, "Dispatch is paused: no courier gets new work."),
  ];
}
