// Taps that the daemon has yet to confirm. They are kept on the phone, and sent in order.

import { pause } from "../shared/client.js";
import { keep, recall } from "../shared/storage.js";

const RETRY_MS = 2000;

export class Outbox {
  #isSending = false;

  /** Kept by vehicle rather than by link, so that a new link sends what an old one could not. */
  constructor(vehicle, send, { onConfirmed, onRefused }) {
    Object.assign(this, { key: `taps ${vehicle}`, send, onConfirmed, onRefused });
  }

  get taps() {
    return recall(this.key) ?? [];
  }

  add(tap) {
    keep(this.key, [...this.taps, tap]);
    this.flush();
  }

  async flush() {
    if (this.#isSending) return;
    this.#isSending = true;
    try {
      while (this.taps.length) await this.#sendFirst();
    } catch (error) {
      if (error.status !== 401) throw error; // The taps stay, for a new link to send.
    } finally {
      this.#isSending = false;
    }
  }

  /** A tap that got through unconfirmed is sent again, and the daemon takes it as a repeat. */
  async #sendFirst() {
    const [tap] = this.taps;
    try {
      const answer = await this.send(tap);
      this.#drop(tap);
      this.onConfirmed(answer);
    } catch (error) {
      const isTooFast = error.status === 429 && !error.field;
      if (!error.isFinal || error.status >= 500 || isTooFast) return pause(RETRY_MS);
      if (error.status === 401) throw error;
      this.#drop(tap);
      this.onRefused(error);
    }
  }

  /** By content, as another tab may be sending the same taps. */
  #drop(tap) {
    const others = this.taps.filter((each) => JSON.stringify(each) !== JSON.stringify(tap));
    keep(this.key, others.length ? others : null);
  }
}
