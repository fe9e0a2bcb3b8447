// The zone's clock, and times in words. A time is epoch seconds, or RFC 3339 text.

/** Runs on from the daemon's last word, as this device's own clock may be set wrong. */
export class ZoneClock {
  constructor({ zoneTime = Date.now() / 1000, deviceTime = Date.now(), speed = 1 } = {}) {
    Object.assign(this, { zoneTime, deviceTime, speed });
  }

  set(zoneTime, speed = this.speed) {
    Object.assign(this, { zoneTime, deviceTime: Date.now(), speed });
  }

  now() {
    return this.zoneTime + ((Date.now() - this.deviceTime) / 1000) * this.speed;
  }
}

let clockFace = faceIn(undefined);

export function showTimesIn(timeZone) {
  if (timeZone !== clockFace.timeZone) clockFace = faceIn(timeZone);
}

export const seconds = (time) => (typeof time === "string" ? Date.parse(time) / 1000 : time);

export const timeOfDay = (time) => clockFace.format.format(seconds(time) * 1000);

export function duration(spanS) {
  const minutes = Math.max(Math.round(spanS / 60), 0);
  if (minutes < 100) return `${minutes} min`;
  return minutes < 2880 ? `${Math.round(minutes / 60)} h` : `${Math.round(minutes / 1440)} days`;
}

export function fromNow(time, now) {
  const aheadS = seconds(time) - now;
  return aheadS <= 0 ? "now" : `in ${duration(Math.max(aheadS, 60))}`;
}

function faceIn(timeZone) {
  const style = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  try {
    return { timeZone, format: new Intl.DateTimeFormat(undefined, { ...style, timeZone }) };
  } catch {
    return { timeZone, format: new Intl.DateTimeFormat(undefined, style) }; // An older browser.
  }
}
