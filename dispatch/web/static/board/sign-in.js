// The operator secret, which this browser keeps until someone signs out.

import { byId, h, render } from "../shared/dom.js";
import { keep, recall } from "../shared/storage.js";
import { client } from "./commands.js";
import { withFields } from "./dialog.js";

export function askForSecret() {
  const signIn = withFields(({ secret }) => restartWith(secret.trim()));
  const field = { name: "secret", type: "password", autocomplete: "current-password" };
  render(
    document.body,
    h(
      "form.stack.sign-in",
      { onsubmit: signIn },
      h("h1", {}, "Dispatch"),
      recall("secret") && h("p.notice.bad", { role: "alert" }, "That is not the operator secret."),
      h("label", {}, "Operator secret", h("input", { ...field, id: "secret", required: true })),
      h("button.primary", {}, "Sign in"),
    ),
  );
  keep("secret", null);
  byId("secret").focus();
}

export const signOutButton = () =>
  client.token && h("button", { key: "out", onclick: () => restartWith(null) }, "Sign out");

function restartWith(secret) {
  keep("secret", secret);
  location.reload();
}
