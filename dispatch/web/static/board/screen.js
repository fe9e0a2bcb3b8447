// What this one board has chosen to look at, and asking for it to be drawn again.

export const screen = {
  panel: "orders",
  filter: "open",
  search: "",
  order: null,
  vehicle: null,
  showsAllAlerts: false,
  /** When the daemon was last heard, if it has since been lost. */
  lostSince: null,
};

const painters = [];

export const onRedraw = (painter) => painters.push(painter);

export function redraw(changes = {}) {
  Object.assign(screen, changes);
  painters.forEach((paint) => paint());
}

export function toggle(kind, id) {
  redraw({ order: null, vehicle: null, [kind]: screen[kind] === id ? null : id });
}

/** Select something from elsewhere on the board, and bring its row into sight. */
export function reveal(kind, id, changes = {}) {
  const panel = kind === "order" ? "orders" : "couriers";
  redraw({ order: null, vehicle: null, [kind]: id, panel, search: "", filter: "open", ...changes });
  const row = document.querySelector(`#${panel} .is-selected`);
  row?.scrollIntoView({ block: "nearest" });
  row?.querySelector("button").focus({ preventScroll: true });
}
