// What a page keeps on its device. Where the browser refuses, it is kept until the page closes.

const unsaved = new Map();

export function recall(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    return JSON.parse(localStorage.getItem(`dispatch ${key}`));
  } catch {
    return null;
  }
}

/** Null forgets it. */
export function keep(key, value) {
  try {
    if (value === null) localStorage.removeItem(`dispatch ${key}`);
    else localStorage.setItem(`dispatch ${key}`, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
}
