// Trying strategies on today's orders, and switching to one.

import { h } from "../shared/dom.js";
import { timeOfDay } from "../shared/time.js";
import { count, sentence } from "../shared/words.js";
import { command } from "./commands.js";
import { closeButton, confirmFirst, openDialog } from "./dialog.js";
import { fact } from "./zone.js";

const COLUMNS = [
  ["mean_wait_min", "Mean wait"],
  ["p90_wait_min", "9 in 10", "minor"],
  ["worst_wait_min", "Worst wait"],
  ["driving_min_per_order", "Driving an order", "minor"],
];
const ABOUT =
  "A replay runs today's orders and shifts under a strategy, in a simulation that changes nothing. " +
  "Simulated couriers are never slow, so compare a replay with that of the strategy in use. " +
  "Figures are in minutes.";

export const openStrategies = () => openDialog("Strategies", strategiesView);

function strategiesView() {
  const { strategy, configured_strategy, strategies } = fact("setup");
  const inUseFirst = [...strategies].sort(([a], [b]) => (b === strategy) - (a === strategy));
  const finished = fact("replays").filter((replay) => replay.actual);
  const [latest] = finished.sort((a, b) => b.at - a.at);
  const headings = COLUMNS.map(([, name, kind]) => h("th", { scope: "col", class: kind }, name));
  return [
    strategy !== configured_strategy && h("p.notice.warn", { key: "term" }, term(strategy)),
    h("p.faint", {}, ABOUT),
    h(
      "div.scroller",
      {},
      h(
        "table",
        {},
        h("thead", {}, h("tr", {}, h("th", { scope: "col" }, "Strategy"), headings, h("th", {}))),
        h("tbody", {}, latest && actualView(latest), inUseFirst.map(strategyView)),
      ),
    ),
    h("footer.row", {}, closeButton()),
  ];
}

function actualView({ actual }) {
  const name = h(
    "th",
    { scope: "row" },
    "What happened",
    h("p.faint", {}, "Delivered orders only"),
  );
  return h("tr", { key: "" }, name, figuresView(actual), h("td", {}));
}

function strategyView([name, summary]) {
  const isInUse = name === fact("setup").strategy;
  const replay = fact("replays").find((each) => each.strategy === name);
  const onReplay = { onclick: () => replayBesideCurrent(name), "aria-label": `Replay ${name}` };
  const onUse = { onclick: () => switchTo(name), "aria-label": `Use ${name}`, disabled: isInUse };
  return h(
    "tr",
    { key: name },
    h(
      "th",
      { scope: "row" },
      `${name} `,
      isInUse && h("span.tag.info", {}, "in use"),
      h("p.faint", {}, summary),
      replay && progressView(replay),
    ),
    figuresView(replay?.figures),
    h(
      "td",
      { key: "actions" },
      h("div.row", {}, h("button", onReplay, "Replay"), h("button", onUse, "Use")),
    ),
  );
}

function progressView({ at, figures, failure }) {
  if (failure) return h("div.tag.bad", {}, sentence(failure));
  if (!figures) return h("div.tag.warn", {}, "Replaying…");
  const extent = `${count(figures.orders, "order")} up to ${timeOfDay(at)}`;
  if (!figures.undelivered) return h("div.tag", {}, extent);
  return h("div.tag.bad", {}, `${extent}, ${figures.undelivered} never delivered`);
}

const figuresView = (figures) =>
  COLUMNS.map(([key, , kind]) => h("td", { class: kind }, figures?.[key]?.toFixed(1)));

/** Only a replay of the same orders under the strategy in use makes a fair comparison. */
async function replayBesideCurrent(strategy) {
  for (const name of new Set([strategy, fact("setup").strategy])) {
    await command("POST", "board/replays", { name });
  }
}

function switchTo(name) {
  const act = () => command("PUT", "board/strategy", { name });
  confirmFirst(`Use ${name}?`, `Trips under way go on. ${term(name)}`, `Use ${name}`, act);
}

function term(name) {
  const { configured_strategy: configured } = fact("setup");
  if (name === configured) return "It is the config's own strategy, so it stays.";
  return (
    `The switch to ${name} lasts until the daemon restarts or reloads its config; then ` +
    `${configured} is back. To keep it, set strategy.name in the config.`
  );
}
