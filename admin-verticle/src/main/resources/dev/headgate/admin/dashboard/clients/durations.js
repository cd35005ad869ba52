/** For how long an override or a ban may be imposed. The first is the usual one. */
export const DURATIONS = [
  ["1h", "1 hour"],
  ["15m", "15 minutes"],
  ["4h", "4 hours"],
  ["24h", "1 day"],
  ["7d", "7 days"],
];
