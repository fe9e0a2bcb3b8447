// Talking to the daemon. Paths are relative, so that a proxy may serve it under any prefix.

const REQUEST_PATIENCE_MS = 15_000;
// The daemon sends something every few seconds, so a longer silence is a dead connection.
const LONGEST_SILENCE_MS = 10_000;
const RETRY_MS = 1500;

/** The daemon, or something in front of it, answered with an error. */
export class Refusal extends Error {
  constructor(status, problem) {
    super(problem?.text ?? `the daemon answered with status ${status}`);
    this.status = status;
    this.code = problem?.code;
    this.field = problem?.field;
    // An error page of a proxy or of a hotspot says nothing about what the daemon thinks.
    this.isFinal = Boolean(problem?.text) && status !== 503;
  }
}

export class Client {
  constructor(token) {
    // No real token has anything else in it, and a header could not carry it.
    this.token = /^[!-~]*$/.test(token) ? token : "";
  }

  async send(method, path, body) {
    const response = await this.#fetch(path, AbortSignal.timeout(REQUEST_PATIENCE_MS), {
      method,
      body: body && JSON.stringify(body),
    });
    return response.status === 204 ? null : response.json();
  }

  /** Follow a stream of server-sent events for ever, or until the token is refused. */
  async follow(path, { onFrame, onLost, onShutOut }) {
    for (;;) {
      await shown();
      try {
        await this.#read(path, onFrame);
      } catch (error) {
        if (error.status === 401 && error.isFinal) return onShutOut(error);
      }
      if (document.hidden) continue;
      onLost();
      await pause(RETRY_MS);
    }
  }

  /** EventSource would do this, but it cannot send a token in a header. */
  async #read(path, onFrame) {
    const stop = new AbortController();
    const abort = () => stop.abort();
    let watchdog = setTimeout(abort, LONGEST_SILENCE_MS);
    // A browser allows six connections to a host, so a tab that is out of sight gives up its own.
    document.addEventListener("visibilitychange", abort, { signal: stop.signal });
    window.addEventListener("offline", abort, { signal: stop.signal });
    try {
      const response = await this.#fetch(path, stop.signal);
      const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
      let unfinished = "";
      for (let chunk; !(chunk = await reader.read()).done;) {
        clearTimeout(watchdog);
        watchdog = setTimeout(abort, LONGEST_SILENCE_MS);
        const events = (unfinished + chunk.value).split("\n\n");
        unfinished = events.pop();
        for (const event of events) deliver(onFrame, JSON.parse(event.slice("data: ".length)));
      }
    } finally {
      clearTimeout(watchdog);
      abort();
    }
  }

  async #fetch(path, signal, options = {}) {
    const headers = { "Content-Type": "application/json" };
    if (this.token) headers.Authorization = `Bearer ${this.token}`;
    const response = await fetch(path, { ...options, headers, signal });
    if (!response.ok) throw new Refusal(response.status, await response.json().catch(() => null));
    return response;
  }
}

/** The token in a courier's or a customer's link. Another link in the same tab starts afresh. */
export function linkToken() {
  window.addEventListener("hashchange", () => location.reload());
  return location.hash.slice(1);
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export async function shown() {
  while (document.hidden) {
    await new Promise((resolve) => {
      document.addEventListener("visibilitychange", resolve, { once: true });
    });
  }
}

/** A fault in the page must not pass for a lost connection. */
function deliver(onFrame, frame) {
  try {
    onFrame(frame);
  } catch (error) {
    reportError(error);
  }
}
