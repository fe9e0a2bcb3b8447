// The trip as it will be once the waiting taps are through, so that work goes on with no signal.
// It only hides what is done. What follows from that is for the daemon to say.

const LOADING = ["pickup", "take"];

export const afterTaps = (view, taps) => taps.reduce(afterTap, view);

export const isAtStop = ({ stops, arrived_at_stop }) =>
  stops.length > 0 && stops[0].stop === arrived_at_stop;

function afterTap(view, tap) {
  const stop = view.stops.find((each) => each.stop === tap.stop);
  switch (tap.type) {
    case "online":
      return { ...view, is_on_shift: true };
    case "off_duty":
      return { ...view, is_on_shift: false, stops: withoutPickups(view.stops) };
    case "declined":
      return { ...view, stops: withoutPickups(view.stops) };
    case "arrived":
      return { ...view, arrived_at_stop: tap.stop };
    case "completed":
      return stop ? { ...view, stops: past(view.stops, stop, tap.orders ?? stop.orders) } : view;
    case "failed":
      return stop ? { ...view, stops: past(view.stops, stop, []) } : view;
    default:
      return view;
  }
}

function past(stops, stop, moved) {
  const isLoading = LOADING.includes(stop.kind);
  const leftBehind = isLoading ? stop.orders.filter((order) => !moved.includes(order)) : [];
  return without(stops, leftBehind).filter((each) => each.stop !== stop.stop);
}

function withoutPickups(stops) {
  const pickups = stops.filter((stop) => LOADING.includes(stop.kind));
  return without(
    stops,
    pickups.flatMap((stop) => stop.orders),
  ).filter((stop) => stop.orders.length);
}

function without(stops, orders) {
  const isEmptied = (stop) => stop.orders.length && stop.orders.every((id) => orders.includes(id));
  return stops.filter((stop) => !isEmptied(stop));
}
