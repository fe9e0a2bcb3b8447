// Showing and revoking the links for couriers and customers.

import { byId, h } from "../shared/dom.js";
import { command, orderPath, vehiclePath } from "./commands.js";
import { closeButton, confirmFirst, openDialog, withFields } from "./dialog.js";

const LOOPBACK = /^(localhost|127\.[\d.]+|\[::1\])$/;

export function addCourier() {
  const field = { name: "name", required: true, pattern: ".*[^\\s.].*", autocomplete: "off" };
  openDialog("Add a courier", () =>
    h(
      "form.stack",
      { onsubmit: withFields(({ name }) => showCourierLink(name.trim())) },
      h("label", {}, "Name", h("input", { ...field, maxlength: 128 })),
      h("div.row", {}, h("button.primary", {}, "Make a link"), closeButton()),
    ),
  );
}

export function showCourierLink(id) {
  const purpose = "Scan it with the courier's phone. Whoever has it sees this courier's stops.";
  showLink("PUT", `${vehiclePath(id)}/link`, `Link for ${id}`, purpose);
}

export function showTrackingLink(id) {
  const purpose = "It shows the customer this order's status and ETA, and nothing else.";
  showLink("GET", `${orderPath(id)}/link`, `Tracking link for ${id}`, purpose);
}

async function showLink(method, path, title, purpose) {
  const link = await command(method, path);
  if (!link) return;
  const revoke = () =>
    confirmFirst(
      "Revoke this link?",
      "It stops working at once. You can make a new one.",
      "Yes, revoke it",
      () => command("DELETE", path, undefined, "the link is revoked"),
    );
  const warning = "No phone can reach this address. Set web.public_url in the daemon's config.";
  openDialog(title, () => [
    h("p", {}, purpose),
    h("img.qr", { src: link.qr, alt: "The link as a QR code" }),
    LOOPBACK.test(new URL(link.url).hostname) && h("p.notice.warn", {}, warning),
    h("input", { id: "link", readonly: true, value: link.url, "aria-label": "Link" }),
    h(
      "div.row",
      {},
      h("button.primary", { onclick: copy, autofocus: true }, "Copy"),
      h("a.button", { href: link.url, target: "_blank", rel: "noreferrer" }, "Open"),
      h("button.danger", { onclick: revoke }, "Revoke"),
      closeButton(),
    ),
  ]);
}

/** The clipboard API is only for HTTPS, and a kitchen's own network seldom has that. */
function copy(event) {
  byId("link").select();
  if (document.execCommand("copy")) event.target.textContent = "Copied";
}
