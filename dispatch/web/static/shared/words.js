// Phrases that the pages share.

export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const sentence = (text) => capitalised(text).replace(/[^.?!]$/, "$&.");

export function placeInWords({ lat, lon, x, y, node }) {
  return node ?? (lat === undefined ? `${x}, ${y}` : `${lat}, ${lon}`);
}

/** What a stop asks for, in a line. */
export function stopInWords(stop) {
  const orders = stop.orders.join(", ");
  switch (stop.kind) {
    case "pickup":
      return `Pick up ${orders} at ${stop.kitchen}`;
    case "dropoff":
      return `Deliver ${orders}`;
    case "move":
      return `Go to ${stop.kitchen ?? "a waiting place"}`;
    case "return":
      return `Take ${orders} back to ${stop.kitchen}`;
    case "give":
      return `Hand ${orders} to ${stop.partner}`;
    case "take":
      return `Take ${orders} from ${stop.partner}`;
    default:
      return `${capitalised(stop.kind)} ${orders}`;
  }
}
