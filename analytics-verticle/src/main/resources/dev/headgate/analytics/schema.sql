-- Times are Unix microseconds.

CREATE TABLE store (id TEXT NOT NULL);

-- The last batch of each run of each rules node.
CREATE TABLE senders (id TEXT PRIMARY KEY, batch INTEGER NOT NULL, seen INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE series (
  id INTEGER PRIMARY KEY,
  rule_id TEXT NOT NULL,
  rule_name TEXT NOT NULL,
  rule_service TEXT NOT NULL,
  type TEXT NOT NULL,
  action TEXT NOT NULL,
  UNIQUE (rule_id, rule_name, rule_service, type, action)
);

-- count is what happened, and kept is how many rows of events there are for it.
CREATE TABLE totals (
  minute INTEGER NOT NULL,
  series INTEGER NOT NULL,
  count INTEGER NOT NULL,
  kept INTEGER NOT NULL,
  PRIMARY KEY (minute, series)
) WITHOUT ROWID;

CREATE TABLE events (
  number INTEGER PRIMARY KEY AUTOINCREMENT,
  time INTEGER NOT NULL,
  series INTEGER NOT NULL,
  weight INTEGER NOT NULL,
  client TEXT NOT NULL,
  key TEXT NOT NULL,
  service TEXT NOT NULL,
  method TEXT NOT NULL,
  uri TEXT NOT NULL,
  path TEXT NOT NULL,
  protocol TEXT NOT NULL,
  status INTEGER NOT NULL,
  user_agent TEXT NOT NULL,
  country TEXT NOT NULL,
  node TEXT NOT NULL,
  request_id TEXT NOT NULL
);
CREATE INDEX by_time ON events (time);
CREATE INDEX by_client ON events (client, time);
CREATE INDEX by_path ON events (path, time);
CREATE INDEX by_request_id ON events (request_id);

-- These four have few values, so none narrows a search much. Each index carries the other three,
-- so that any mix of them is counted without a visit to the table. The number keeps them in
-- the order of a page, without which a search for several values would sort every match.
CREATE INDEX by_series ON events (series, time, number, service, method, country);
CREATE INDEX by_service ON events (service, time, number, series, method, country);
CREATE INDEX by_method ON events (method, time, number, series, service, country);
CREATE INDEX by_country ON events (country, time, number, series, service, method);

CREATE TABLE digests (
  span INTEGER NOT NULL,
  start INTEGER NOT NULL,
  series INTEGER NOT NULL,
  digest BLOB NOT NULL,
  PRIMARY KEY (span, start, series)
);

-- Minutes and hours that have rows which no digest has seen, by the time at which they end.
CREATE TABLE undigested (due INTEGER NOT NULL, span INTEGER NOT NULL, PRIMARY KEY (due, span)) WITHOUT ROWID;
