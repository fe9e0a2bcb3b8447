// Keeping a set of things on the map in step with a list of them.

import * as L from "../../leaflet/leaflet.js";
import { render } from "../shared/dom.js";

/** A marker that shows `view`. The lists are the way for a keyboard, so it takes no focus. */
export function pin(map, point, view, { className = "", ...options } = {}) {
  const icon = L.divIcon({ className, iconSize: [0, 0] });
  const marker = L.marker(point, { icon, keyboard: false, interactive: false, ...options });
  render(marker.addTo(map).getElement(), view);
  return marker;
}

class Layers {
  #shown = new Map();

  constructor(map) {
    this.map = map;
  }

  /** Each item has a `key`, by which it is found again the next time. */
  show(items) {
    const before = this.#shown;
    this.#shown = new Map();
    for (const item of items) {
      const { layer = this.create(item), item: old } = before.get(item.key) ?? {};
      this.update(layer, item, old ?? {});
      before.delete(item.key);
      this.#shown.set(item.key, { layer, item });
    }
    before.forEach(({ layer }) => layer.remove());
  }
}

export class Markers extends Layers {
  create({ point, view, glides, onclick }) {
    const options = { className: glides ? "glides" : "", interactive: Boolean(onclick) };
    const marker = pin(this.map, point, view, options);
    return onclick ? marker.on("click", onclick) : marker;
  }

  update(marker, { point, view, height, stacked }, old) {
    if (point !== old.point) marker.setLatLng(point);
    if (height !== old.height) marker.setZIndexOffset(height * 1000);
    if (stacked !== old.stacked) marker.getElement().style.setProperty("--stacked", stacked);
    render(marker.getElement(), view);
  }
}

export class Lines extends Layers {
  create({ kind }) {
    return L.polyline([], { className: kind, interactive: false }).addTo(this.map);
  }

  update(line, { legs, isSelected }, old) {
    if (legs !== old.legs) line.setLatLngs(legs);
    line.getElement().classList.toggle("is-selected", isSelected);
  }
}
