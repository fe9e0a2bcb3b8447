// What stands on the map at present.

import { h } from "../shared/dom.js";
import { reveal, screen } from "./screen.js";
import * as zone from "./zone.js";

const MOST_STACKED = 4;

export const shape = (kind) => h("span.shape", { class: kind });

const label = (text) => h("span.label", {}, text);

export function markerItems() {
  const items = [...kitchenItems(), ...orderItems(), ...vehicleItems()];
  return items.filter((item) => item.point);
}

export function lineItems() {
  const carrier = screen.vehicle ?? zone.orders.get(screen.order)?.vehicle;
  return [...zone.vehicles.values()].flatMap(({ id, way }) => [
    { key: `route ${id}`, kind: "route", legs: zone.routes.get(id), isSelected: id === carrier },
    { key: `way ${id}`, kind: "way", legs: way, isSelected: id === carrier },
  ]);
}

function kitchenItems() {
  return zone.fact("zone").kitchens.map(({ id, point }) => ({
    key: `kitchen ${id}`,
    point,
    height: 1,
    view: h("span.spot.kitchen", {}, shape("kitchen"), label(id)),
  }));
}

function orderItems() {
  return zone.openOrders().map((order) => {
    const isSelected = order.id === screen.order;
    const kind = zone.isLate(order) ? "late" : order.vehicle ? "taken" : "waiting";
    return {
      key: `order ${order.id}`,
      point: order.point,
      height: isSelected ? 3 : 0,
      onclick: () => reveal("order", order.id),
      view: h(
        "span.spot.order",
        { class: isSelected && "is-selected" },
        shape(kind),
        label(order.id),
      ),
    };
  });
}

function vehicleItems() {
  const crowds = new Map();
  return zone
    .couriers()
    .filter(zone.isAtWork)
    .map(({ id, point, paused, is_on_shift }) => {
      const ahead = crowds.get(String(point)) ?? 0;
      crowds.set(String(point), ahead + 1);
      const isSelected = id === screen.vehicle;
      const standing = isSelected ? "is-selected" : (paused || !is_on_shift) && "is-away";
      return {
        key: `vehicle ${id}`,
        point,
        height: isSelected ? 3 : 2,
        stacked: Math.min(ahead, MOST_STACKED),
        glides: true,
        onclick: () => reveal("vehicle", id),
        view: h("span.spot.vehicle", { class: standing }, h("span.cut", {}, id)),
      };
    });
}
