export const RULES_TABS = [
  ["/rules", "All rules"],
  ["/rules/try", "Try a request"],
  ["/rules/settings", "Global settings"],
];
