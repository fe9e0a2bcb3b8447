// What the page asks of the phone. Each is a comfort, and the page works where one is refused.

/** Have the page's files kept, so that it can be opened again with no signal. */
export async function keepPageOffline() {
  const scope = location.pathname;
  const registered = await navigator.serviceWorker?.register("courier-worker.js", { scope });
  if (!registered) return;
  const files = performance.getEntriesByType("resource").map((entry) => entry.name);
  const { active } = await navigator.serviceWorker.ready;
  active.postMessage([scope, ...new Set(files.filter((url) => url.includes("/static/")))]);
}

let wakeLock = null;

/** A phone that sleeps accepts no trip and shares no position. */
export function stayAwake(isWanted) {
  if (isWanted && !wakeLock && !document.hidden) {
    wakeLock = navigator.wakeLock?.request("screen").catch(() => null);
    wakeLock?.then((lock) => lock?.addEventListener("release", () => (wakeLock = null)));
  } else if (!isWanted) {
    wakeLock?.then((lock) => lock?.release());
  }
}

export function buzz() {
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.([200, 100, 200]);
}

/** A link that opens the phone's own navigation, or null if the stop is on no real map. */
export function navigationUrl({ on_globe: place, address }) {
  if (!place && !address) return null;
  const goal = place ? `${place.lat},${place.lon}` : encodeURIComponent(address);
  const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
  return isApple ? `maps://?daddr=${goal}` : `geo:${place ? goal : "0,0"}?q=${goal}`;
}
