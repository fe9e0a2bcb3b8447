// What each kind of stop is called, what finishing it is called, and what can go wrong there.

const KINDS = {
  pickup: {
    title: (stop) => `Pick up at ${stop.kitchen}`,
    done: "Picked up",
    problems: ["The kitchen is closed", "The bags do not fit", "My vehicle broke down"],
  },
  dropoff: {
    title: (stop) => `Deliver ${stop.orders[0]}`,
    done: "Delivered",
    problems: ["Nobody answers", "I cannot find the address", "The customer refused it"],
  },
  move: {
    title: (stop) => (stop.kitchen ? `Go to ${stop.kitchen}` : "Go and wait here"),
    done: "Arrived",
    problems: ["I cannot get there"],
  },
  return: {
    title: (stop) => `Take back to ${stop.kitchen}`,
    done: "Returned",
    problems: ["The kitchen is closed", "I cannot get there"],
  },
  give: {
    title: (stop) => `Hand over to ${stop.partner}`,
    done: "Handed over",
    problems: ["The other courier did not come", "I cannot get there"],
  },
  take: {
    title: (stop) => `Take over from ${stop.partner}`,
    done: "Taken over",
    problems: ["The other courier did not come", "I cannot get there"],
  },
};

// The contract has a vehicle answer a kind that it does not know with `failed`.
const UNKNOWN = { title: (stop) => stop.kind, done: null, problems: ["I do not know this task"] };

export const kindOf = (stop) => KINDS[stop.kind] ?? UNKNOWN;
