paths:
  /api/events:
    get:
      summary: Refused and logged requests, newest first
      parameters:
        - {$ref: "#/components/parameters/Events_hours"}
        - {$ref: "#/components/parameters/Events_start"}
        - {$ref: "#/components/parameters/Events_end"}
        - {$ref: "#/components/parameters/Events_event_type"}
        - {$ref: "#/components/parameters/Events_event_type_op"}
        - {$ref: "#/components/parameters/Events_rule_name"}
        - {$ref: "#/components/parameters/Events_rule_name_op"}
        - {$ref: "#/components/parameters/Events_rule_id"}
        - {$ref: "#/components/parameters/Events_rule_id_op"}
        - {$ref: "#/components/parameters/Events_action"}
        - {$ref: "#/components/parameters/Events_action_op"}
        - {$ref: "#/components/parameters/Events_client"}
        - {$ref: "#/components/parameters/Events_client_op"}
        - {$ref: "#/components/parameters/Events_key"}
        - {$ref: "#/components/parameters/Events_key_op"}
        - {$ref: "#/components/parameters/Events_service"}
        - {$ref: "#/components/parameters/Events_service_op"}
        - {$ref: "#/components/parameters/Events_method"}
        - {$ref: "#/components/parameters/Events_method_op"}
        - {$ref: "#/components/parameters/Events_path"}
        - {$ref: "#/components/parameters/Events_path_op"}
        - {$ref: "#/components/parameters/Events_country"}
        - {$ref: "#/components/parameters/Events_country_op"}
        - {$ref: "#/components/parameters/Events_node"}
        - {$ref: "#/components/parameters/Events_node_op"}
        - {$ref: "#/components/parameters/Events_request_id"}
        - {$ref: "#/components/parameters/Events_request_id_op"}
        - {name: limit, in: query, schema: {type: integer, minimum: 0, default: 50}, description: "More than 1000 is read as 1000."}
        - {name: offset, in: query, schema: {type: integer, minimum: 0}, description: "How many to skip."}
        - {name: before, in: query, schema: {type: string}, description: "The next of an earlier page."}
        - {name: export, in: query, schema: {type: string, enum: ["true", "false", json, jsonl, csv]}, description: "Every matching event, as a download."}
      responses:
        "200":
          description: A page, or an export.
          headers:
            Headgate-Sampled: {schema: {type: boolean}, description: "Of an export: whether only a sample of its events is stored."}
            Headgate-Unreachable-Nodes: {schema: {type: integer}, description: "Of an export: how many analytics nodes have left with events that it lacks."}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/EventPage"}
            application/x-ndjson: {schema: {type: string}}
            text/csv: {schema: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /api/events/stream:
    get:
      summary: New events, as server-sent events
      parameters:
        - {$ref: "#/components/parameters/Events_event_type"}
        - {$ref: "#/components/parameters/Events_event_type_op"}
        - {$ref: "#/components/parameters/Events_rule_name"}
        - {$ref: "#/components/parameters/Events_rule_name_op"}
        - {$ref: "#/components/parameters/Events_rule_id"}
        - {$ref: "#/components/parameters/Events_rule_id_op"}
        - {$ref: "#/components/parameters/Events_action"}
        - {$ref: "#/components/parameters/Events_action_op"}
        - {$ref: "#/components/parameters/Events_client"}
        - {$ref: "#/components/parameters/Events_client_op"}
        - {$ref: "#/components/parameters/Events_key"}
        - {$ref: "#/components/parameters/Events_key_op"}
        - {$ref: "#/components/parameters/Events_service"}
        - {$ref: "#/components/parameters/Events_service_op"}
        - {$ref: "#/components/parameters/Events_method"}
        - {$ref: "#/components/parameters/Events_method_op"}
        - {$ref: "#/components/parameters/Events_path"}
        - {$ref: "#/components/parameters/Events_path_op"}
        - {$ref: "#/components/parameters/Events_country"}
        - {$ref: "#/components/parameters/Events_country_op"}
        - {$ref: "#/components/parameters/Events_node"}
        - {$ref: "#/components/parameters/Events_node_op"}
        - {$ref: "#/components/parameters/Events_request_id"}
        - {$ref: "#/components/parameters/Events_request_id_op"}
        - {name: last_event_id, in: query, schema: {type: string}, description: "For clients that cannot set the header."}
        - {name: Last-Event-ID, in: header, schema: {type: string}, description: The id to go on from.}
      responses:
        "200":
          description: One Event a message. A message of the type missed says how many were passed over.
          content:
            text/event-stream: {schema: {type: string}}
        default: {$ref: "#/components/responses/Error"}
  /api/summary:
    get:
      summary: Totals, a timeline and rankings
      parameters:
        - {$ref: "#/components/parameters/Events_hours"}
        - {$ref: "#/components/parameters/Events_start"}
        - {$ref: "#/components/parameters/Events_end"}
        - {$ref: "#/components/parameters/Events_event_type"}
        - {$ref: "#/components/parameters/Events_event_type_op"}
        - {$ref: "#/components/parameters/Events_rule_name"}
        - {$ref: "#/components/parameters/Events_rule_name_op"}
        - {$ref: "#/components/parameters/Events_rule_id"}
        - {$ref: "#/components/parameters/Events_rule_id_op"}
        - {$ref: "#/components/parameters/Events_action"}
        - {$ref: "#/components/parameters/Events_action_op"}
        - {$ref: "#/components/parameters/Events_client"}
        - {$ref: "#/components/parameters/Events_client_op"}
        - {$ref: "#/components/parameters/Events_key"}
        - {$ref: "#/components/parameters/Events_key_op"}
        - {$ref: "#/components/parameters/Events_service"}
        - {$ref: "#/components/parameters/Events_service_op"}
        - {$ref: "#/components/parameters/Events_method"}
        - {$ref: "#/components/parameters/Events_method_op"}
        - {$ref: "#/components/parameters/Events_path"}
        - {$ref: "#/components/parameters/Events_path_op"}
        - {$ref: "#/components/parameters/Events_country"}
        - {$ref: "#/components/parameters/Events_country_op"}
        - {$ref: "#/components/parameters/Events_node"}
        - {$ref: "#/components/parameters/Events_node_op"}
        - {$ref: "#/components/parameters/Events_request_id"}
        - {$ref: "#/components/parameters/Events_request_id_op"}
        - {name: buckets, in: query, schema: {type: integer, minimum: 1, maximum: 1500, default: 120}, description: "About how many points the timeline may have."}
        - {name: limit, in: query, schema: {type: integer, minimum: 0, default: 10}, description: "The length of recent_events."}
        - {name: top, in: query, schema: {type: integer, minimum: 1, maximum: 50, default: 20}, description: "The length of each ranking."}
      responses:
        "200":
          description: The summary.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/EventSummary"}
        default: {$ref: "#/components/responses/Error"}
  /api/rate-rules/hits:
    get:
      summary: Each rule's events over time
      parameters:
        - {$ref: "#/components/parameters/Events_hours"}
        - {$ref: "#/components/parameters/Events_start"}
        - {$ref: "#/components/parameters/Events_end"}
        - {$ref: "#/components/parameters/Events_event_type"}
        - {$ref: "#/components/parameters/Events_event_type_op"}
        - {$ref: "#/components/parameters/Events_rule_name"}
        - {$ref: "#/components/parameters/Events_rule_name_op"}
        - {$ref: "#/components/parameters/Events_rule_id"}
        - {$ref: "#/components/parameters/Events_rule_id_op"}
        - {$ref: "#/components/parameters/Events_action"}
        - {$ref: "#/components/parameters/Events_action_op"}
        - {$ref: "#/components/parameters/Events_client"}
        - {$ref: "#/components/parameters/Events_client_op"}
        - {$ref: "#/components/parameters/Events_key"}
        - {$ref: "#/components/parameters/Events_key_op"}
        - {$ref: "#/components/parameters/Events_service"}
        - {$ref: "#/components/parameters/Events_service_op"}
        - {$ref: "#/components/parameters/Events_method"}
        - {$ref: "#/components/parameters/Events_method_op"}
        - {$ref: "#/components/parameters/Events_path"}
        - {$ref: "#/components/parameters/Events_path_op"}
        - {$ref: "#/components/parameters/Events_country"}
        - {$ref: "#/components/parameters/Events_country_op"}
        - {$ref: "#/components/parameters/Events_node"}
        - {$ref: "#/components/parameters/Events_node_op"}
        - {$ref: "#/components/parameters/Events_request_id"}
        - {$ref: "#/components/parameters/Events_request_id_op"}
        - {name: buckets, in: query, schema: {type: integer, minimum: 1, maximum: 1500}, description: "The most points in a sparkline. Without it, a point is an hour."}
      responses:
        "200":
          description: By the name of the rule, or service/name where that is ambiguous.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RuleHits"}
        default: {$ref: "#/components/responses/Error"}
components:
  parameters:
    Events_hours: {name: hours, in: query, schema: {type: number, minimum: 0, default: 24}, description: How far back from the end; 0 for all time.}
    Events_start: {name: start, in: query, schema: {type: string, format: date-time}}
    Events_end: {name: end, in: query, schema: {type: string, format: date-time}}
    Events_event_type: {name: event_type, in: query, schema: {type: string}, description: "One of rate_limited, logged, challenged, policy_block and banned."}
    Events_event_type_op: {name: event_type_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_rule_name: {name: rule_name, in: query, schema: {type: string}, description: "A rule's name, id or service/name."}
    Events_rule_name_op: {name: rule_name_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_rule_id: {name: rule_id, in: query, schema: {type: string}, description: "A rule's id."}
    Events_rule_id_op: {name: rule_id_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_action: {name: action, in: query, schema: {type: string}, description: "The rule's action."}
    Events_action_op: {name: action_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_client: {name: client, in: query, schema: {type: string}, description: "The client's address."}
    Events_client_op: {name: client_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_key: {name: key, in: query, schema: {type: string}, description: "Whom the rule counted."}
    Events_key_op: {name: key_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_service: {name: service, in: query, schema: {type: string}, description: "The host that was asked for."}
    Events_service_op: {name: service_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_method: {name: method, in: query, schema: {type: string}, description: "The HTTP method."}
    Events_method_op: {name: method_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_path: {name: path, in: query, schema: {type: string}, description: "The normalised path, without the query."}
    Events_path_op: {name: path_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_country: {name: country, in: query, schema: {type: string}, description: "Two letters."}
    Events_country_op: {name: country_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_node: {name: node, in: query, schema: {type: string}, description: "The node that decided."}
    Events_node_op: {name: node_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
    Events_request_id: {name: request_id, in: query, schema: {type: string}, description: "The value of X-Request-Id."}
    Events_request_id_op: {name: request_id_op, in: query, schema: {$ref: "#/components/schemas/FilterOperator"}}
  schemas:
    FilterOperator: {type: string, enum: [eq, neq, contains, in, regex], default: eq}
    Event:
      type: object
      properties:
        id: {type: string}
        timestamp: {type: string, format: date-time}
        event_type: {type: string, enum: [rate_limited, logged, challenged, policy_block, banned]}
        rule_id: {type: string}
        rule_name: {type: string}
        action: {type: string}
        client_ip: {type: string}
        key: {type: string}
        service: {type: string}
        method: {type: string}
        uri: {type: string}
        path: {type: string}
        protocol: {type: string}
        user_agent: {type: string}
        country: {type: string}
        node: {type: string}
        request_id: {type: string}
        is_blocked: {type: boolean}
        response_status: {type: integer}
        weight: {type: integer, description: How many events this one stands for.}
    EventPage:
      type: object
      required: [total, events]
      properties:
        total: {type: integer, description: The stored events that match.}
        total_capped: {type: boolean, description: Counting stopped early.}
        sampled: {type: boolean, description: More happened than is stored.}
        unreachable_nodes: {type: array, items: {type: string}, description: "Analytics nodes that are silent or have left, and whose events are missing."}
        next: {type: string, nullable: true}
        events: {type: array, items: {$ref: "#/components/schemas/Event"}}
    EventCounts:
      type: object
      properties:
        count: {type: integer}
        blocked: {type: integer}
        rate_limited: {type: integer}
        logged: {type: integer}
        challenged: {type: integer}
        policy_block: {type: integer}
        banned: {type: integer}
    EventSummary:
      type: object
      properties:
        start: {type: string, format: date-time}
        end: {type: string, format: date-time}
        total_events: {type: integer}
        blocked_events: {type: integer}
        logged_events: {type: integer}
        rate_limited: {type: integer}
        policy_events: {type: integer}
        challenged: {type: integer}
        banned: {type: integer}
        unique_clients: {type: integer}
        unique_services: {type: integer}
        bucket_seconds: {type: integer}
        allowed_requests: {type: integer, nullable: true, description: "Null with a filter on anything but rule, type and action."}
        sampled: {type: boolean, description: "The rankings, but for top_rules, are estimates."}
        totals_estimated: {type: boolean}
        unreachable_nodes: {type: array, items: {type: string}, description: "Analytics nodes that are silent or have left, and whose events are missing."}
        events_by_hour:
          type: array
          items:
            allOf:
              - {$ref: "#/components/schemas/EventCounts"}
              - {type: object, properties: {hour: {type: string, format: date-time}}}
        timeline:
          type: array
          items:
            allOf:
              - {$ref: "#/components/schemas/EventCounts"}
              - {type: object, properties: {time: {type: string, format: date-time}, allowed: {type: integer, nullable: true}}}
        top_rules:
          type: array
          items:
            allOf:
              - {$ref: "#/components/schemas/EventCounts"}
              - {type: object, properties: {rule_id: {type: string}, rule_name: {type: string}}}
        top_services: {type: array, items: {type: object, properties: {service: {type: string}, count: {type: integer}}}}
        top_clients: {type: array, items: {type: object, properties: {client: {type: string}, count: {type: integer}}}}
        top_countries: {type: array, items: {type: object, properties: {country: {type: string}, count: {type: integer}}}}
        top_uris: {type: array, items: {type: object, properties: {uri: {type: string}, count: {type: integer}}}}
        service_breakdown: {type: array, items: {type: object, properties: {service: {type: string}, total: {type: integer}, blocked: {type: integer}}}}
        recent_events: {type: array, items: {$ref: "#/components/schemas/Event"}}
    RuleHits:
      type: object
      additionalProperties:
        type: object
        properties:
          rule_id: {type: string}
          total: {type: integer}
          sparkline: {type: array, items: {type: integer}, description: Oldest first.}
          unreachable_nodes: {type: array, items: {type: string}, description: "Analytics nodes that are silent or have left, and whose events are missing."}
