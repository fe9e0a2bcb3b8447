// The courier's page: keeps what the daemon last said, and turns taps into a vehicle's events.

import { Client, linkToken } from "../shared/client.js";
import { byId, h, render } from "../shared/dom.js";
import { keep, recall } from "../shared/storage.js";
import { ZoneClock } from "../shared/time.js";
import { count, sentence } from "../shared/words.js";
import { buzz, keepPageOffline, stayAwake } from "./device.js";
import { afterTaps, isAtStop } from "./foresight.js";
import { Freshest } from "./freshest.js";
import { cancellations, isWorthABuzz, newAddresses } from "./news.js";
import { Outbox } from "./outbox.js";
import { canLocate, PositionSharing } from "./position.js";
import { endView, idleView, sharingView, startView } from "./shift.js";
import { tripView } from "./trip.js";

// The next stop's button comes up under the finger, so a double tap must not reach it.
const DEAF_AFTER_TAP_MS = 600;

const client = new Client(linkToken());
const lastSeen = recall("courier")?.token === client.token ? recall("courier") : {};
const clock = new ZoneClock(lastSeen.clock);
const freshest = new Freshest();
const sharing = new PositionSharing((location) =>
  mention({ type: "position", location, at: clock.now() }),
);
const actions = { tap, complain, share };
const send = (event) => client.send("POST", "courier/events", event);

let view = null;
let outbox = null;
let complaint = null;
let moves = [];
let isLost = false;
let isShutOut = false;
let isDeaf = false;
let isAccepting = false;

function tap(event) {
  isDeaf = true;
  setTimeout(() => {
    isDeaf = false;
    draw();
  }, DEAF_AFTER_TAP_MS);
  complaint = null;
  moves = [];
  outbox.add({ ...event, at: clock.now() });
  draw();
}

/** If the phone's clock was set forward with no signal, the tap is still good without its time. */
async function sendTap(event) {
  try {
    return await send(event);
  } catch (error) {
    if (error.code !== "in_the_future") throw error;
    return send({ ...event, at: null });
  }
}

/** For what is of no use later, and so is not kept. */
function mention(event) {
  return send(event).catch((error) => error.isFinal && complain(error.message));
}

function complain(text) {
  complaint = text;
  draw();
}

function share(isWanted) {
  keep("shares position", isWanted);
  draw();
}

function takeStreamed(frame) {
  freshest.takeStreamed(frame);
  catchUp(frame);
}

function takeAnswer(frame) {
  freshest.takeAnswer(frame);
  catchUp(frame);
}

function catchUp(frame) {
  isLost = false;
  clock.set(frame.now, frame.view?.speed);
  if (freshest.view !== view) {
    show(freshest.view);
    keep("courier", { token: client.token, view, clock });
  }
  acceptWhatIsShown();
  draw();
}

function show(next) {
  if (view && isWorthABuzz(view, next)) buzz();
  if (view) moves = [...new Set([...moves, ...newAddresses(view, next)])];
  view = next;
  const onRefused = (error) => complain(`a tap was refused: ${error.message}`);
  outbox ??= new Outbox(view.vehicle, sendTap, { onConfirmed: takeAnswer, onRefused });
  outbox.flush();
}

/**
 * A trip on a lit screen is accepted. One that no one sees goes to another courier, and this one
 * then counts as offline until the page speaks again.
 */
async function acceptWhatIsShown() {
  const isUnanswered = view.stops.length > 0 && view.accepted_revision < view.revision;
  const canSpeak = !isAccepting && !document.hidden && outbox.taps.length === 0;
  if (!canSpeak || !(isUnanswered || view.is_missed)) return;
  isAccepting = true;
  await mention({ type: "accepted", revision: view.revision });
  isAccepting = false;
}

function draw() {
  const taps = outbox?.taps ?? [];
  const present = !isShutOut && view && afterTaps(view, taps);
  const isWorking = Boolean(present) && (present.is_on_shift || present.stops.length > 0);
  const isSharing = Boolean(recall("shares position"));
  stayAwake(isWorking);
  // At a stop, the jitter of a fix would have the courier leave it again.
  const isOnTheMove = isWorking && !isAtStop(present);
  sharing.turn(isOnTheMove && isSharing && canLocate && present.takes_positions);
  render(byId("signal"), isLost && !isShutOut && signalView(taps));
  if (isShutOut) render(byId("page"), shutOutView(taps));
  else if (present) render(byId("page"), pageView(present, isWorking, isSharing));
}

function pageView(present, isWorking, isSharing) {
  const standing = !present.is_on_shift ? "Off shift" : present.is_paused ? "Paused" : "On shift";
  const tag = h("span.tag.end", { class: standing === "On shift" ? "good" : "warn" }, standing);
  return [
    h("header.row", {}, h("h1", {}, present.vehicle), tag),
    complaint && h("p.notice.bad", { key: "complaint", role: "alert" }, sentence(complaint)),
    [...cancellations(present), ...moves].map((text) =>
      h("p.notice.warn", { key: text, role: "alert" }, text),
    ),
    present.stops.length > 0 && tripView(present, clock.now(), tap, isDeaf),
    present.is_on_shift && present.stops.length === 0 && idleView(present),
    !present.is_on_shift && startView(present, actions),
    isWorking && present.takes_positions && sharingView(isSharing, sharing.fault, actions),
    present.is_on_shift && endView(present, actions),
  ];
}

function signalView(taps) {
  const kept = taps.length ? `${count(taps.length, "tap")} will be sent` : "Your taps are kept";
  return h("p.alarm", {}, `No connection. ${kept} ${taps.length ? "when" : "until"} it is back.`);
}

function shutOutView(taps) {
  return h(
    "section.card.stack",
    {},
    h("h2", {}, "This link no longer works"),
    h("p", {}, "Ask the kitchen for a new one."),
    taps.length > 0 && h("p", {}, `It will send the ${count(taps.length, "tap")} kept here.`),
  );
}

if (lastSeen.view) show(lastSeen.view);
draw();
setInterval(draw, 5000);
keepPageOffline().catch(() => {});
client.follow("courier/stream", {
  onFrame: takeStreamed,
  onLost() {
    isLost = true;
    draw();
  },
  onShutOut() {
    isShutOut = true;
    if (recall("courier")?.token === client.token) keep("courier", null);
    draw();
  },
});
