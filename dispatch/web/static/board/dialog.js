// The board's one modal dialog.

import { byId, h, render } from "../shared/dom.js";
import { onRedraw } from "./screen.js";

const dialog = byId("dialog");
let view = null;

/** `content` is called at each redraw, so that the dialog keeps up with the zone. */
export function openDialog(title, content) {
  view = () => h("div.stack", {}, h("h2", { id: "dialog-title" }, title), content());
  dialog.close();
  render(dialog);
  render(dialog, view());
  dialog.showModal();
}

export const closeDialog = () => dialog.close();

export const closeButton = (label = "Close") =>
  h("button.end", { type: "button", onclick: closeDialog }, label);

/** Ask before something that cannot be undone. The focus starts on the safe answer. */
export function confirmFirst(title, consequence, label, act) {
  const proceed = () => {
    closeDialog();
    act();
  };
  const back = h("button.end", { onclick: closeDialog, autofocus: true }, "Go back");
  const buttons = h("div.row", {}, h("button.danger", { onclick: proceed }, label), back);
  openDialog(title, () => [h("p", {}, consequence), buttons]);
}

/** A submit handler that is given the form's fields by name. */
export const withFields = (act) => (event) => {
  event.preventDefault();
  act(Object.fromEntries(new FormData(event.target)), event.target);
};

onRedraw(() => dialog.open && render(dialog, view()));
dialog.addEventListener("close", () => dialog.open || render(dialog));
