// Describing elements, and bringing the page into line with a description.
//
// Nothing here parses markup, so a customer's text can only ever be text. Elements are patched in
// place, so that the focus, a scroll position or a press survives each update.

const described = new WeakMap();

/** `h("button.primary", {onclick}, "Save")`. Children that are null or false are left out. */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const { key, class: more, ...rest } = attributes;
  const names = [...classes, more].filter(Boolean).join(" ");
  return { tag, key, attributes: { ...rest, class: names || null }, children };
}

export function render(parent, ...children) {
  const focused = document.activeElement;
  patchChildren(parent, children);
  if (focused !== document.activeElement && focused?.isConnected) {
    focused.focus({ preventScroll: true }); // It was moved within its list.
  }
}

export const byId = (id) => document.getElementById(id);

function patchChildren(parent, children) {
  const wanted = children.flat(Infinity).filter((child) => child || child === 0);
  const existing = new Map(identified([...parent.childNodes], (node) => described.get(node)));
  const pairs = identified(wanted, (child) => child).map(([identity, child]) => {
    const node = existing.get(identity) ?? create(child);
    existing.delete(identity);
    return [node, child];
  });
  existing.forEach((node) => node.remove());
  let next = parent.firstChild;
  for (const [node, child] of pairs) {
    patch(node, child);
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** Pair each item with its key or, lacking one, with its place among those of its tag. */
function identified(items, descriptionOf) {
  const counts = new Map();
  return items.map((item) => {
    const { tag = "text", key } = descriptionOf(item) ?? { tag: "foreign" };
    if (key !== undefined) return [`${tag} key ${key}`, item];
    counts.set(tag, (counts.get(tag) ?? 0) + 1);
    return [`${tag} ${counts.get(tag)}`, item];
  });
}

function create(child) {
  return child.tag ? document.createElement(child.tag) : document.createTextNode("");
}

function patch(node, child) {
  const before = described.get(node);
  described.set(node, child);
  if (!child.tag) {
    if (before !== child) node.data = child;
    return;
  }
  const old = before?.attributes ?? {};
  for (const name in { ...old, ...child.attributes }) {
    if (old[name] !== child.attributes[name]) setAttribute(node, name, child.attributes[name]);
  }
  patchChildren(node, child.children);
}

function setAttribute(element, name, value) {
  if (name.startsWith("on")) element[name] = value ?? null;
  else if (name.startsWith("aria-") && value != null) element.setAttribute(name, value);
  else if (value == null || value === false) element.removeAttribute(name);
  else element.setAttribute(name, value === true ? "" : value);
}
