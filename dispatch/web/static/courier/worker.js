// Keeps the courier page's own files, so that it opens with no signal. It keeps no data.

const CACHE = "dispatch-courier";
// On a weak signal a request may hang for minutes rather than fail.
const PATIENCE_MS = 3000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

// The first visit loads its files before there is a worker to see them, and so names them after.
self.addEventListener("message", (event) => {
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(event.data)));
});

self.addEventListener("fetch", (event) => {
  if (event.request.destination !== "") event.respondWith(freshOrKept(event.request));
});

async function freshOrKept(request) {
  const [url] = request.url.split("#");
  const cache = await caches.open(CACHE);
  const kept = await cache.match(url);
  try {
    const response = await fetch(url, { signal: kept && AbortSignal.timeout(PATIENCE_MS) });
    if (!response.ok) return kept ?? response;
    await cache.put(url, response.clone());
    return response;
  } catch {
    return kept ?? Response.error();
  }
}
