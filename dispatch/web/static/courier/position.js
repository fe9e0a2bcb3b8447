// Sharing the phone's position.

const SEND_EVERY_MS = 10_000;
// A fix from a mast can be streets away, and would do the ETAs more harm than none.
const WORST_ACCURACY_M = 150;
const OPTIONS = { enableHighAccuracy: true, maximumAge: 5000 };
const FAULTS = {
  1: "the browser is not allowed to use your position",
  2: "the phone cannot tell where it is",
  3: "the phone cannot tell where it is",
};

/** Browsers give a position only to a page that came over HTTPS. */
export const canLocate = window.isSecureContext && "geolocation" in navigator;

export function locate() {
  return new Promise((resolve, reject) => {
    navigator.geolocation.getCurrentPosition(
      (fix) => resolve(locationOf(fix)),
      (error) => reject(new Error(FAULTS[error.code])),
      { ...OPTIONS, timeout: 15_000 },
    );
  });
}

export class PositionSharing {
  fault = null;
  #watch = null;
  #sentAt = 0;

  constructor(send) {
    this.send = send;
  }

  turn(isOn) {
    if (isOn && this.#watch === null) {
      const onError = (error) => (this.fault = FAULTS[error.code]);
      this.#watch = navigator.geolocation.watchPosition((fix) => this.#take(fix), onError, OPTIONS);
    } else if (!isOn && this.#watch !== null) {
      navigator.geolocation.clearWatch(this.#watch);
      this.#watch = this.fault = null;
    }
  }

  #take(fix) {
    this.fault = null;
    if (fix.coords.accuracy <= WORST_ACCURACY_M && Date.now() - this.#sentAt >= SEND_EVERY_MS) {
      this.#sentAt = Date.now();
      this.send(locationOf(fix));
    }
  }
}

const locationOf = ({ coords }) => ({ lat: coords.latitude, lon: coords.longitude });
