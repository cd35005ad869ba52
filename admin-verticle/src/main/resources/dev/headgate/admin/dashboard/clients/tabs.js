export const CLIENTS_TABS = [
  ["/clients", "Usage"],
  ["/clients/bans", "Bans"],
  ["/clients/access", "Access lists"],
  ["/clients/tiers", "Tiers"],
];
