// The live map. It keeps everything in sight until someone moves it by hand.

import * as L from "../../leaflet/leaflet.js";
import { byId, h, render } from "../shared/dom.js";
import { createMap, placeAt } from "./base-map.js";
import { client } from "./commands.js";
import { lineItems, markerItems, shape } from "./map-items.js";
import { Lines, Markers } from "./markers.js";
import { redraw, screen } from "./screen.js";
import { fact, openOrders, orders, vehicles } from "./zone.js";

const LEGEND = { kitchen: "Kitchen", waiting: "Waiting", taken: "Has a courier", late: "Late" };
// With less room than this for each order, in square pixels, their numbers would hide each other.
const ROOM_FOR_A_LABEL = 12_000;

const container = byId("canvas");
let live = null;
let version = null;
let picked = null;
let onPlace = null;
let isFollowing = true;
let lastSelected = null;

/** Have `listener` told of a click on the map, with the location and the point that it marks. */
export const onPlaceClicked = (listener) => (onPlace = listener);

export function markPlace(point) {
  picked = point;
  redraw();
}

export function drawMap() {
  if (version !== fact("zone").map_version) load();
  render(byId("legend"), legendView());
  if (!live) return;
  const items = markerItems();
  const mark = {
    key: "picked",
    point: picked,
    height: 4,
    view: h("span.spot", {}, shape("picked")),
  };
  live.markers.show(picked ? [...items, mark] : items);
  live.lines.show(lineItems());
  const view = live.map.getBounds();
  if (isFollowing && items.some(({ point }) => !view.contains(point))) fit();
  panToSelected();
  const inSight = openOrders().filter(({ point }) => point && view.contains(point)).length;
  const { x, y } = live.map.getSize();
  container.classList.toggle("is-crowded", inSight * ROOM_FOR_A_LABEL > x * y);
}

async function load() {
  version = fact("zone").map_version;
  const drawing = await client.send("GET", "board/map").catch(() => null);
  if (!drawing) return (version = null);
  const kitchens = fact("zone").kitchens.filter((kitchen) => kitchen.point);
  live?.map.remove();
  const map = createMap(container, drawing, kitchens, fact("setup").tiles);
  live = { map, drawing, markers: new Markers(map), lines: new Lines(map) };
  map.on("click", pick);
  // A marker that glides to a new position must jump when the whole map is laid out anew.
  map.on("zoomstart viewprereset", () => container.classList.add("is-shifting"));
  map.on("zoomend viewreset", () =>
    setTimeout(() => container.classList.remove("is-shifting"), 50),
  );
  fit();
  redraw();
}

function pick({ latlng }) {
  const place = placeAt(live.map, latlng, fact("zone").location_form, live.drawing.nodes);
  if (place) onPlace(...place);
}

function fit() {
  const { map, drawing } = live;
  const points = markerItems().map((item) => item.point);
  const isBare = points.length <= fact("zone").kitchens.length + vehicles.size;
  if (isBare && drawing.streets.length) points.push(...drawing.streets.map(([start]) => start));
  const closest = drawing.streets.length ? map.getMaxZoom() - 2 : drawing.is_globe ? 13.5 : -3;
  const known = points.filter(Boolean);
  if (known.length === 0) return;
  map.fitBounds(L.latLngBounds(known).pad(0.08), { maxZoom: closest, animate: false });
}

function panToSelected() {
  const selected = orders.get(screen.order) ?? vehicles.get(screen.vehicle);
  if (selected?.point && selected.id !== lastSelected) live.map.panInside(selected.point);
  lastSelected = selected?.id;
}

function legendView() {
  const showAll = () => {
    isFollowing = true;
    if (live) fit();
  };
  const credits = new Set([live?.drawing.credit, fact("setup").tiles_credit].filter(Boolean));
  const isBlank = !fact("zone").kitchens.some((kitchen) => kitchen.point);
  const keys = Object.entries(LEGEND).map(([kind, name]) => h("li", {}, shape(kind), name));
  return [
    h(
      "ul",
      {},
      isBlank ? h("li", {}, "This zone's places have no coordinates to draw.") : keys,
      [...credits].map((credit) => h("li.faint", {}, credit)),
    ),
    h("button", { onclick: showAll }, "Show all"),
  ];
}

for (const gesture of ["pointerdown", "wheel", "keydown"]) {
  const onGesture = (event) => (isFollowing &&= event.key === "Tab");
  container.addEventListener(gesture, onGesture, { capture: true, passive: true });
}

new ResizeObserver(() => {
  live?.map.invalidateSize();
  if (live && isFollowing) fit();
}).observe(container);
