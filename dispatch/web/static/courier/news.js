// Changes that a courier at the door must not miss.

const dropoffs = (view) => view.stops.filter((stop) => stop.kind === "dropoff");
const doorOf = (stop) => JSON.stringify([stop.location, stop.address]);
const ordersOf = (view) => view.stops.flatMap((stop) => stop.orders);

/** It stands for as long as the bag is aboard. */
export function cancellations(view) {
  const bags = view.stops.flatMap((stop) => stop.bags).filter((bag) => bag.is_cancelled);
  return bags.map((bag) => `${bag.id} is cancelled. Do not hand it over.`);
}

export function newAddresses(before, view) {
  const doors = new Map(dropoffs(before).map((stop) => [stop.stop, doorOf(stop)]));
  return dropoffs(view)
    .filter((stop) => doors.has(stop.stop) && doors.get(stop.stop) !== doorOf(stop))
    .map((stop) => `${stop.orders[0]} has a new address.`);
}

export function isWorthABuzz(before, view) {
  const hasMore = (list) => list(view).some((each) => !list(before).includes(each));
  return hasMore(ordersOf) || hasMore(cancellations) || newAddresses(before, view).length > 0;
}
