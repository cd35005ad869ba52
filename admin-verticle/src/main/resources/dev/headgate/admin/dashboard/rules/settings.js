/**
 * @typedef {object} Setting A field of the policy's `global` section.
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {string} [placeholder] its default
 * @property {string[][]} [options]
 * @property {boolean} [list]
 * @property {boolean} [wide]
 */

/** @type {{title: string, settings: Setting[]}[]} */
export const SETTING_GROUPS = [
  {
    title: "Who the client is",
    settings: [
      {
        name: "trusted_proxies",
        label: "Trusted proxies",
        hint: "Addresses and ranges whose forwarding headers are believed, separated by commas.",
        list: true,
        wide: true,
      },
      { name: "client_ip_header", label: "Address header", placeholder: "X-Forwarded-For" },
      { name: "ipv4_prefix", label: "IPv4 prefix of one client", placeholder: "32" },
      { name: "ipv6_prefix", label: "IPv6 prefix of one client", placeholder: "64" },
      { name: "country_header", label: "Country header", hint: "Such as CF-IPCountry." },
      { name: "geoip_database", label: "GeoIP database", hint: "A MaxMind file in --files-dir." },
    ],
  },
  {
    title: "Answers",
    settings: [
      {
        name: "jitter",
        label: "Jitter",
        placeholder: "0",
        hint: "0 to 1: the share added to Retry-After.",
      },
      {
        name: "headers",
        label: "Limit headers",
        placeholder: "x-ratelimit, ietf",
        hint: "Or none.",
        list: true,
      },
      { name: "challenge_clearance", label: "A passed challenge lasts", placeholder: "30m" },
      { name: "cors_origins", label: "Origins that may read refusals", list: true, wide: true },
    ],
  },
  {
    title: "Counting across nodes",
    settings: [
      {
        name: "distributed",
        label: "Distributed",
        options: [
          ["", "On: one count for all"],
          ["false", "Off: each node counts alone"],
        ],
      },
      {
        name: "on_limiter_failure",
        label: "If the limiter fails",
        options: [
          ["", "Count locally"],
          ["open", "Let everything through"],
          ["closed", "Refuse with 503"],
        ],
      },
      { name: "limiter_timeout", label: "Limiter timeout", placeholder: "250ms" },
      {
        name: "read_interval",
        label: "Read interval",
        placeholder: "1s",
        hint: "For shared counts.",
      },
      {
        name: "write_interval",
        label: "Write interval",
        placeholder: "1s",
        hint: "For shared counts.",
      },
      { name: "purge_age", label: "Purge age", hint: "For shared counts." },
    ],
  },
  {
    title: "Memory",
    settings: [
      {
        name: "sweep_interval",
        label: "Sweep interval",
        placeholder: "1m",
        hint: "How often expired counts are dropped.",
      },
      {
        name: "max_inspected_body",
        label: "Body bytes that rules may read",
        placeholder: "131072",
      },
    ],
  },
];
