// The stream and the answers to taps travel apart, so an older view may arrive after a newer one.

export class Freshest {
  #streamed = null;
  #answered = null;

  get view() {
    const isAnswerNewer = this.#answered && !(this.#streamed?.now >= this.#answered.now);
    return (isAnswerNewer ? this.#answered : this.#streamed)?.view;
  }

  /** A frame with no view says that the last one streamed still holds. */
  takeStreamed(frame) {
    const wasClockSetBack = frame.now < this.#streamed?.now;
    if (wasClockSetBack) this.#answered = null;
    this.#streamed = { ...this.#streamed, ...frame };
  }

  takeAnswer(frame) {
    this.#answered = frame;
  }
}
