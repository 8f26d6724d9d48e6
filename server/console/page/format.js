// Numbers, times and the API's enums as people read them.

const whole = new Intl.NumberFormat("en");
const rounded = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const timeOfDay = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

/** @param {number | string | undefined} value */
export function count(value) {
  return whole.format(Number(value ?? 0));
}

/** @param {number} value */
export function amount(value) {
  const size = Math.abs(value);
  if (size >= 1e15) return value.toExponential(2);
  return size >= 1e6 ? compact.format(value) : size >= 1e3 ? count(Math.round(value)) : rounded.format(value);
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds > 0 && seconds < 1) return `${Number((seconds * 1000).toPrecision(2))} ms`;
  if (seconds < 120) return `${Number(seconds.toPrecision(3))} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${amount(Math.round(seconds / 360) / 10)} h`;
}

/**
 * The local time of day for a wall clock, and the time since 0 for a manual one.
 * @param {number} seconds
 * @param {boolean} wall
 */
export function clock(seconds, wall) {
  if (seconds < 0 || seconds > 1e11) return `${amount(seconds)} s`;
  if (wall) return timeOfDay.format(seconds * 1000);
  const days = Math.floor(seconds / 86400);
  return (days > 0 ? `${days}d ` : "") + new Date(seconds * 1000).toISOString().slice(11, 19);
}

/** @param {string} name Such as REASON_TOO_LATE, which gives "too late". */
export function enumWords(name) {
  return name.split("_").slice(1).join(" ").toLowerCase();
}

/** @param {string[]} ids */
export function someOf(ids) {
  const first = ids.slice(0, 4).join(", ");
  return ids.length > 4 ? `${first} and ${count(ids.length - 4)} more` : first;
}
