// What lies under the markers: tiles, the zone's streets or, with neither, rings of distance.

import * as L from "../../leaflet/leaflet.js";
import { h } from "../shared/dom.js";
import { pin } from "./markers.js";

const RINGS_KM = [1, 2, 3, 5];

export function createMap(container, drawing, kitchens, tiles) {
  const hasTiles = drawing.is_globe && Boolean(tiles);
  // On a plane, zoom 0 is a metre to a pixel.
  const frame = drawing.is_globe
    ? { minZoom: 3, maxZoom: 19 }
    : { crs: L.CRS.Simple, minZoom: -12, maxZoom: 10 };
  const map = L.map(container, { ...frame, attributionControl: false, zoomSnap: 0.25 });
  map.setView(kitchens[0]?.point ?? [0, 0], drawing.is_globe ? 13 : -3);
  L.control.scale({ imperial: false }).addTo(map);
  // Tile servers ask for a referrer, and the board's origin gives nothing away.
  if (hasTiles) L.tileLayer(tiles, { maxZoom: 19, referrerPolicy: "origin" }).addTo(map);
  if (drawing.streets.length) drawStreets(map, drawing.streets);
  else if (!hasTiles && kitchens.length) drawRings(map, kitchens[0].point, drawing.is_globe);
  return map;
}

/** The location that a click stands for, in the form that the zone uses, and where to mark it. */
export function placeAt(map, clicked, form, nodes) {
  if (form === "node") {
    const distance = ([, point]) => map.distance(point, clicked);
    const nearer = (a, b) => (distance(b) < distance(a) ? b : a);
    const [node, point] = nodes.length ? nodes.reduce(nearer) : [];
    return node === undefined ? null : [{ node }, point];
  }
  const rounded = (number, digits) => Number(number.toFixed(digits));
  const location =
    form === "x and y"
      ? { x: rounded(clicked.lng, 0), y: rounded(clicked.lat, 0) }
      : { lat: rounded(clicked.lat, 6), lon: rounded(clicked.wrap().lng, 6) };
  return [location, clicked];
}

/** On a canvas, as a city has too many for SVG. That takes its colour by hand. */
function drawStreets(map, streets) {
  map.createPane("streets").style.zIndex = 300;
  const renderer = L.canvas({ pane: "streets" });
  const layer = L.polyline(streets, { renderer, interactive: false, weight: 1.25, opacity: 0.55 });
  const paint = () => {
    layer.setStyle({ color: getComputedStyle(document.body).getPropertyValue("--edge") });
  };
  const scheme = matchMedia("(prefers-color-scheme: dark)");
  scheme.addEventListener("change", paint);
  map.on("unload", () => scheme.removeEventListener("change", paint));
  paint();
  layer.addTo(map);
}

function drawRings(map, centre, isGlobe) {
  for (const km of RINGS_KM) {
    L.circle(centre, { radius: km * 1000, className: "ring", interactive: false }).addTo(map);
    const north = isGlobe
      ? L.latLng(centre)
          .toBounds(km * 2000)
          .getNorth()
      : centre[0] + km * 1000;
    pin(map, [north, centre[1]], h("span.spot.ring", {}, `${km} km`), { zIndexOffset: -1000 });
  }
}
