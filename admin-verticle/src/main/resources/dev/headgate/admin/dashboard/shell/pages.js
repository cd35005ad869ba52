import { AccessPage } from "../clients/AccessPage.js";
import { BansPage } from "../clients/BansPage.js";
import { TiersPage } from "../clients/TiersPage.js";
import { UsagePage } from "../clients/UsagePage.js";
import { HistoryPage } from "../deploy/HistoryPage.js";
import { RulePage } from "../editor/RulePage.js";
import { EventsPage } from "../events/EventsPage.js";
import { OverviewPage } from "../overview/OverviewPage.js";
import { RulesPage } from "../rules/RulesPage.js";
import { SettingsPage } from "../rules/SettingsPage.js";
import { TryPage } from "../rules/TryPage.js";

/** @type {Map<string, (props: {query: import("../lib/route.js").Query}) => Children>} */
export const PAGES = new Map([
  ["/", OverviewPage],
  ["/events", EventsPage],
  ["/rules", RulesPage],
  ["/rules/edit", RulePage],
  ["/rules/try", TryPage],
  ["/rules/settings", SettingsPage],
  ["/clients", UsagePage],
  ["/clients/bans", BansPage],
  ["/clients/access", AccessPage],
  ["/clients/tiers", TiersPage],
  ["/history", HistoryPage],
]);
