// The board: follows the daemon's feed, and draws every panel from it.

import { byId, h, render } from "../shared/dom.js";
import { alertsView } from "./alerts.js";
import { client } from "./commands.js";
import { couriersView } from "./couriers.js";
import { bannersView, headerView } from "./header.js";
import { onKey } from "./keys.js";
import { kitchenView } from "./kitchen.js";
import { drawMap, onPlaceClicked } from "./map.js";
import { usePlace } from "./order-form.js";
import { queueView } from "./queue.js";
import { onRedraw, redraw, screen } from "./screen.js";
import { askForSecret } from "./sign-in.js";
import { clock, fact, takeFrame } from "./zone.js";

const TABS = { orders: "Orders", map: "Map", kitchen: "Kitchen", couriers: "Couriers" };
const VIEWS = {
  banners: bannersView,
  header: headerView,
  tabs: tabsView,
  alerts: alertsView,
  orders: queueView,
  kitchen: kitchenView,
  couriers: couriersView,
};

function tabsView() {
  return Object.entries(TABS).map(([panel, name]) => {
    const onclick = () => {
      redraw({ panel });
      byId(panel).focus();
    };
    return h("button", { onclick, "aria-current": panel === screen.panel }, name);
  });
}

function draw() {
  document.title = `${fact("setup").zone} · Dispatch`;
  document.body.dataset.panel = screen.panel;
  document.body.classList.toggle("is-lost", screen.lostSince !== null);
  byId("board").hidden = false;
  for (const [id, view] of Object.entries(VIEWS)) render(byId(id), view());
  if (byId("search").value !== screen.search) byId("search").value = screen.search;
  drawMap();
}

onRedraw(draw);
onPlaceClicked(usePlace);
client.follow("board/stream", {
  onFrame(frame) {
    takeFrame(frame);
    document.onkeydown = onKey;
    redraw({ lostSince: null });
  },
  onLost() {
    if (fact("setup")) redraw({ lostSince: clock.zoneTime });
    else render(byId("banners"), h("p.alarm", {}, "The daemon does not answer. Trying again…"));
  },
  onShutOut() {
    document.onkeydown = null;
    askForSecret();
  },
});
