// Keys for a rush: N for a new order, / to find one, arrows along a list, Escape to back out.

import { byId } from "../shared/dom.js";
import { closeOrderForm, isEntering, openOrderForm } from "./order-form.js";
import { redraw } from "./screen.js";

export function onKey(event) {
  const isTyping = event.target.matches("input, select, textarea");
  if (event.ctrlKey || event.metaKey || event.altKey || byId("dialog").open) return;
  const act = actionFor(event, isTyping);
  if (act) {
    event.preventDefault();
    act();
  }
}

function actionFor({ key, target }, isTyping) {
  if (key === "Escape") return isEntering() ? closeOrderForm : backOut;
  if (key === "ArrowDown" && target.id === "search") return () => focusRow(firstOrder());
  if (isTyping || isEntering()) return null;
  if (key === "n" || key === "N") return () => openOrderForm();
  if (key === "/") return find;
  const row = target.closest(".item");
  if (key === "ArrowDown" && row) return () => focusRow(row.nextElementSibling);
  if (key === "ArrowUp" && row) return () => focusRow(row.previousElementSibling);
  return null;
}

const firstOrder = () => document.querySelector("#orders .item");

const focusRow = (row) => row?.querySelector(".name")?.focus();

function find() {
  redraw({ panel: "orders" });
  byId("search").select();
}

function backOut() {
  focusRow(document.activeElement.closest(".item"));
  redraw({ order: null, vehicle: null, search: "" });
}
