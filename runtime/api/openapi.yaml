openapi: 3.1.0
info:
  title: Takt
  version: "1"
  description: |
    The interface of a running controller. Every request needs a token. A viewer's token opens the
    GET routes, and an engineer's all of them. An operator's token opens the GET routes, and changes
    what the panel offers. An object may gain fields in a later release.

    A stream is one JSON object a line. A watch or a trend sends at least a line a second, so silence
    means that the connection is lost. A client that leaves a stream unread for 10 s is cut off.

    A request to start, reset, acknowledge, write a value or a group, or send a command may have the header
    Takt-Deadline, with a time such as 2026-03-02T08:15:00.250Z. If it arrives after that time, it changes nothing,
    and gets status 412. The time is by the controller's clock, which each line of a watch gives. A stop is never too late.
servers: [{url: /api/v1}]
security: [{token: []}]

paths:
  /openapi.yaml:
    get:
      summary: This file
      responses: {"200": {description: The file, content: {application/yaml: {}}}, default: &refusal {$ref: "#/components/responses/Refusal"}}
  /session:
    get:
      summary: What the token allows
      responses: {"200": {description: The role, content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}, default: *refusal}
  /status:
    get:
      summary: The controller at a glance
      responses: &status {"200": {description: The status, content: {application/json: {schema: {$ref: "#/components/schemas/Status"}}}}, default: *refusal}
  /health:
    get:
      summary: Whether the controller does its work, and what is wrong
      responses:
        "200": {description: The state is ok or degraded, content: &health {application/json: {schema: {$ref: "#/components/schemas/Health"}}}}
        "503": {description: The state is failed, content: *health}
        default: *refusal
  /metrics:
    get:
      summary: Metrics for Prometheus
      responses: {"200": {description: Its text format, content: {text/plain: {}}}, default: *refusal}
  /start:
    post: {summary: Run the programs, responses: *status}
  /stop:
    post: {summary: "Stop the programs, and make the outputs safe", responses: *status}
  /step:
    post:
      summary: Run the programs once, from stop. Outputs stay safe
      responses: {"200": {description: What they wanted, content: {application/json: {schema: {$ref: "#/components/schemas/Stepped"}}}}, default: *refusal}
  /reset:
    post:
      summary: Let faulted programs run again
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Reset"}}}}
      responses: *status

  /tags:
    get:
      summary: Every tag, in the order of declaration
      responses: {"200": {description: The tags, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Tag"}}}}}, default: *refusal}
  /language:
    get:
      summary: What an editor can complete besides tags
      responses: {"200": {description: The names, content: {application/json: {schema: {$ref: "#/components/schemas/Language"}}}}, default: *refusal}
  /values:
    get:
      summary: Read. All tags are from one cycle
      parameters:
        - &names {name: tag, in: query, required: true, schema: {type: array, items: {type: string}}, description: "Tags, groups, patterns with *, or variables such as press.settled.et"}
      responses: &readings {"200": {description: By name, content: {application/json: {schema: {$ref: "#/components/schemas/Readings"}}}}, default: *refusal}
  /values/{tag}:
    parameters: [&tag {name: tag, in: path, required: true, schema: {type: string}}]
    put:
      summary: Write memory, a setting, or an output that no program drives. Waits for the device
      requestBody: &write {content: {application/json: {schema: {$ref: "#/components/schemas/Write"}}}}
      responses: *readings
  /groups/{group}:
    parameters: [{name: group, in: path, required: true, schema: {type: string}}]
    get:
      summary: The values of a group of memory, such as a recipe, as the text of a file. All are from one cycle
      responses: {"200": {description: The file, content: &groupFile {application/json: {schema: {$ref: "#/components/schemas/GroupFile"}}}}, default: *refusal}
    put:
      summary: Set a group of memory from such a file, in one cycle. If one value is refused, none is set
      requestBody: {content: *groupFile}
      responses: *readings
  /commands/{tag}:
    parameters: [*tag]
    post:
      summary: Send a command. Waits for the device
      requestBody: *write
      responses: &done {"200": {description: Done, content: {application/json: {schema: {type: object}}}}, default: *refusal}
  /forces/{tag}:
    parameters: [*tag]
    put: {summary: Override an input or an output, requestBody: *write, responses: *readings}
    delete: {summary: End a force, responses: *readings}
  /forces:
    delete: {summary: End all forces, responses: *done}
  /watch:
    get:
      summary: Stream the values that change. The first line has all
      parameters: [*names, {name: interval, in: query, schema: {type: string, default: 100ms}}]
      responses: {"200": {description: A stream, content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Change"}}}}, default: *refusal}
  /trend:
    get:
      summary: Stream up to 8 tags or variables, sampled in every cycle
      parameters: [*names]
      responses: {"200": {description: A stream, content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Samples"}}}}, default: *refusal}
  /why/{tag}:
    parameters: [*tag]
    get:
      summary: What last changed a tag, from the flight recorder
      parameters: [{name: cycle, in: query, schema: {type: integer}, description: As it was after this cycle}]
      responses: {"200": {description: The reason, content: {application/json: {schema: {$ref: "#/components/schemas/Reason"}}}}, default: *refusal}
  /retained:
    get:
      summary: The stored values of retained memory
      responses: &retained {"200": {description: The values, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Retained"}}}}}, default: *refusal}
    delete: {summary: Forget those that no retained tag has, responses: *retained}

  /events:
    get:
      summary: The event log, oldest first
      parameters:
        - {name: after, in: query, schema: {type: integer}, description: Only events with a higher id}
        - {name: limit, in: query, schema: {type: integer, default: 200}, description: Only the latest so many}
      responses: {"200": {description: The events, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Event"}}}}}, default: *refusal}
  /acknowledge:
    post:
      summary: Acknowledge an alarm, or all
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Acknowledge"}}}}
      responses: *status

  /panel:
    get:
      summary: The operator's panel. Its values come from /watch, and its tiles write through /values, /commands and /holds
      parameters: [{name: version, in: query, schema: {type: string}, description: The version that the client has}]
      responses:
        "200": {description: The panel, content: {application/json: {schema: {$ref: "#/components/schemas/Panel"}}}}
        "204": {description: The panel still has that version}
        default: *refusal
  /holds/{tag}:
    parameters: [*tag]
    post:
      summary: Begin a press of a hold button. The tag stays false until the first renewal, so a press that was delayed moves nothing
      description: 409 if the controller is stopped, or someone else holds the button.
      responses: {"200": {description: The press, content: {application/json: {schema: {$ref: "#/components/schemas/Press"}}}}, default: *refusal}
  /holds/{tag}/{press}:
    parameters: [*tag, {name: press, in: path, required: true, schema: {type: string}, description: The id of the press}]
    put:
      summary: Renew a press, which keeps the tag true for 400 ms. Send it at once after the press, and then every renew_ms, one request at a time
      description: 409 if the press has ended. Only a new press by the operator starts the hold again.
      responses: *done
    delete: {summary: End a press. It is no error if it has ended already, responses: *done}

  /logs:
    get:
      summary: The logs and their columns, by name
      responses: {"200": {description: The logs, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Log"}}}}}, default: *refusal}
  /logs/{name}:
    parameters: [{name: name, in: path, required: true, schema: {type: string}}]
    get:
      summary: A log's newest rows, or a file for a spreadsheet
      parameters:
        - &from {name: from, in: query, schema: {type: string}, description: "Unix seconds, RFC 3339, a local date or time such as 2026-03-01 14:30, or 8h for 8 hours ago"}
        - &to {name: to, in: query, schema: {type: string}, description: "Like from. It is not included, but a date alone includes that day"}
        - {name: limit, in: query, schema: {type: integer, default: 100, maximum: 10000}, description: "Only the newest so many. CSV has all by default, and no maximum"}
        - {name: before, in: query, schema: {type: integer}, description: "Only rows with a lower id. To page back, give the next of the page before"}
        - {name: format, in: query, schema: {enum: [json, csv], default: json}}
        - {name: separator, in: query, schema: {enum: [comma, semicolon], default: comma}, description: "For CSV. With semicolons, numbers have a decimal comma"}
      responses:
        "200": {description: "The rows, newest first. CSV has the oldest first", content: {application/json: {schema: {$ref: "#/components/schemas/Rows"}}, text/csv: {}}}
        default: *refusal
  /archive:
    get:
      summary: Up to 16 archived tags over a range of time, which is the last hour by default
      parameters:
        - {name: tag, in: query, required: true, schema: {type: array, items: {type: string}}, description: "Tags, signals or patterns"}
        - *from
        - *to
        - {name: points, in: query, schema: {type: integer, default: 1000, maximum: 5000}, description: The range is cut into at most about so many steps}
      responses: {"200": {description: The trend, content: {application/json: {schema: {$ref: "#/components/schemas/Trend"}}}}, default: *refusal}
  /flush:
    post:
      summary: Put the rows and samples that wait on disk now, for a program that reads the files
      responses: *status

  /files:
    get:
      summary: The names of the project's source files on disk
      responses: {"200": {description: The names, content: {application/json: {schema: {type: array, items: {type: string}}}}}, default: *refusal}
  /files/{name}:
    parameters: [{name: name, in: path, required: true, schema: {type: string}, description: May hold slashes}]
    get:
      summary: A source file as it is on disk
      responses: {"200": {description: The file, content: {application/json: {schema: {$ref: "#/components/schemas/File"}}}}, default: *refusal}
  /check:
    post:
      summary: Check the files on disk, with edits laid over them. Changes nothing
      requestBody: &edits {content: {application/json: {schema: {$ref: "#/components/schemas/Edits"}}}}
      responses: {"200": {description: The problems, content: {application/json: {schema: {$ref: "#/components/schemas/Checked"}}}}, default: *refusal}
  /preview:
    post:
      summary: Say what applying the edits would do. Changes nothing
      requestBody: *edits
      responses: {"200": {description: The preview, content: {application/json: {schema: {$ref: "#/components/schemas/Preview"}}}}, default: *refusal}
  /rehearse:
    post:
      summary: Run the edits against the inputs of the last 5 minutes, or since the last reload. Changes nothing
      requestBody: *edits
      responses: {"200": {description: What would have differed, content: {application/json: {schema: {$ref: "#/components/schemas/Replayed"}}}}, default: *refusal}
  /apply:
    post:
      summary: Reload with the edits, and save them if that succeeds. 412 if a file has changed on disk since its base
      requestBody: *edits
      responses: &reloaded {"200": {description: What it did, content: {application/json: {schema: {$ref: "#/components/schemas/Reloaded"}}}}, default: *refusal}
  /reload:
    post:
      summary: Reload the files on disk
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Reload"}}}}
      responses: *reloaded
  /history:
    get:
      summary: The accepted versions, oldest first, without their differences
      responses: {"200": {description: The versions, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Version"}}}}}, default: *refusal}
  /history/{version}:
    parameters: [{name: version, in: path, required: true, schema: {type: integer}}]
    get:
      summary: One version, with its difference from the one that ran before it
      responses: {"200": {description: The version, content: {application/json: {schema: {$ref: "#/components/schemas/Version"}}}}, default: *refusal}
  /rollback:
    post:
      summary: Reload an earlier version, and leave the files alone
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Rollback"}}}}
      responses: *reloaded

  /buses/{bus}/trace:
    parameters: [&bus {name: bus, in: path, required: true, schema: {type: string}}]
    get:
      summary: Stream a bus's frames. It is silent while the bus is
      responses: {"200": {description: A stream, content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Frame"}}}}, default: *refusal}
  /buses/{bus}/discover:
    parameters: [*bus]
    post:
      summary: Find the devices on a bus, by reading only. Needs stop. The result is a Survey
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Search"}}}}
      responses: &work {"200": {description: A stream. Closing it ends the work, content: {application/x-ndjson: {schema: {$ref: "#/components/schemas/Work"}}}}, default: *refusal}
  /devices/{device}/backup:
    parameters: [&device {name: device, in: path, required: true, schema: {type: string}}]
    get: {summary: Read all settings anew. The result is a Backup, responses: *work}
  /devices/{device}/diff:
    parameters: [*device]
    post:
      summary: Compare the settings with a backup. The result is a Comparison
      requestBody: &backup {content: {application/json: {schema: {$ref: "#/components/schemas/BackupFile"}}}}
      responses: *work
  /devices/{device}/restore:
    parameters: [*device]
    post: {summary: Write the settings that differ from a backup. The result is a Restored, requestBody: *backup, responses: *work}
  /devices/{device}/address:
    parameters: [*device]
    post:
      summary: Change address and rate. Needs stop. The result is a Moved
      requestBody: {content: {application/json: {schema: {$ref: "#/components/schemas/Move"}}}}
      responses: *work

components:
  securitySchemes:
    token: {type: http, scheme: bearer}
  responses:
    Refusal:
      description: |
        400 a malformed request; 401 no valid token; 403 not allowed to this role, or a foreign Host or Origin;
        404 an unknown name; 409 not possible now; 412 a file has changed on disk; 413 too large;
        422 problems in the files; 429 too many clients; 503 shutting down.
      content: {application/json: {schema: {$ref: "#/components/schemas/Error"}}}
  schemas:
    Error:
      type: object
      properties:
        error: &text {type: string}
        problems: &problems {type: array, items: {$ref: "#/components/schemas/Problem"}}
    Problem:
      type: object
      properties:
        file: *text
        line: &int {type: integer}
        message: *text
        reset: {type: string, description: "For a reload that is refused because state cannot be carried, the variable to reset"}
    Session:
      type: object
      properties: {role: {enum: [viewer, operator, engineer]}, name: {type: string, description: Of a personal token}}
    Status:
      type: object
      properties:
        project: {type: string, description: The name of its folder}
        mode: {enum: [run, stop]}
        url: *text
        simulated: &bool {type: boolean}
        version: {type: integer, description: "The one that runs, in the history"}
        files_differ: {type: array, items: *text, description: Files on disk that are not what runs}
        cycle_us: &number {type: number}
        cycles: *int
        missed: *int
        lateness_us: {$ref: "#/components/schemas/Spread"}
        scan_us: {$ref: "#/components/schemas/Spread"}
        realtime_missing: {type: array, items: *text, description: "What the scan's thread was refused, and how to grant it"}
        programs: {type: object, additionalProperties: {$ref: "#/components/schemas/ProgramStatus"}}
        devices: {type: object, additionalProperties: {$ref: "#/components/schemas/DeviceStatus"}}
        buses: {type: object, additionalProperties: {$ref: "#/components/schemas/BusStatus"}}
        forces: &values {type: object, additionalProperties: &value {type: [boolean, number, string, "null"]}}
        forced_signals: &signals {type: object, additionalProperties: {type: string}, description: "By tag, its signal if it has one"}
        alarms: {type: array, items: {$ref: "#/components/schemas/Alarm"}, description: Those that are active}
        past_alarms: {type: array, items: {$ref: "#/components/schemas/Alarm"}, description: Those that cleared before anyone acknowledged them}
        warnings: &warnings {type: array, items: {$ref: "#/components/schemas/Problem"}, description: "Likely mistakes in a project that passes the check. Left out if there are none"}
    Health:
      type: object
      properties:
        state: {enum: [ok, degraded, failed], description: "Failed with a severe finding, degraded with any other"}
        mode: {enum: [run, stop]}
        cycles: *int
        findings: {type: array, items: {$ref: "#/components/schemas/Finding"}, description: The severe ones first}
    Finding:
      type: object
      properties:
        source: *text
        message: *text
        severe: {type: boolean, description: "A stuck scan, a faulted program, or an offline device that is not optional"}
    Spread:
      type: object
      properties: {p50: *number, p99: *number, max: *number}
    ProgramStatus:
      type: object
      properties:
        state: {enum: [waiting, running, faulted, stopped]}
        order: *int
        file: *text
        waiting_for: &texts {type: array, items: *text}
        fault: {$ref: "#/components/schemas/Problem"}
        scan_us: {$ref: "#/components/schemas/Spread"}
        budget: {$ref: "#/components/schemas/Budget"}
    Budget:
      type: object
      description: The instructions of a program's scans, since the start or since it was last edited
      properties: {last: *int, max: *int, limit: *int, max_percent: *number}
    DeviceStatus:
      type: object
      properties:
        online: *bool
        problem: *text
        model: *text
        bus: *text
        address: *int
        counters: &counters {type: object, additionalProperties: *number, description: "requests, timeouts, checksum_errors, noise, refusals, writes, and load in percent"}
    BusStatus:
      type: object
      properties: {kind: *text, target: *text, counters: *counters}
    Alarm:
      type: object
      properties:
        id: *int
        source: *text
        message: *text
        since: &time {type: string, format: date-time}
        acknowledged: *bool
        severity: &severity {enum: [low, medium, high]}
        alarm_id: &alarm_id {type: string, description: "The id that the program has given the alarm. Left out if it has none"}
    Acknowledge:
      type: object
      properties: {id: {type: integer, description: Left out for all}}
    Event:
      type: object
      properties:
        id: *int
        time: *time
        kind: {enum: [warning, error, mode, write, force, fault, reload, alarm, alarm cleared, acknowledged, lost, online]}
        source: *text
        message: *text
        who: *text
        severity: *severity
        alarm_id: *alarm_id
        simulated: {type: boolean, description: It comes from a run with --sim. Left out otherwise}
    Stepped:
      type: object
      properties: {outputs: *values, signals: *signals}
    Reset:
      type: object
      properties: {program: {type: string, description: Left out for all}, cold: {type: boolean, description: Also give its variables their initial values}}
    Tag:
      type: object
      properties:
        name: *text
        kind: {enum: [input, output, setting, command, memory]}
        type: {enum: ["", bool, int, real, text, enum], description: "Of a command, that of its argument"}
        unit: *text
        min: *number
        max: *number
        choices: *texts
        origin: *text
        help: *text
        locked: {type: boolean, description: Only commissioning may change it}
        tag: {type: string, description: "For a signal, the tag behind it. Signals follow the tags in the list"}
        signals: {type: array, items: *text, description: "For a tag, its signals"}
    Language:
      type: object
      properties:
        variables: {type: array, items: *text, description: "The programs' file-level variables, such as press.strokes"}
        blocks: {type: array, items: {$ref: "#/components/schemas/Block"}}
        instances: {type: object, additionalProperties: {type: object, additionalProperties: *text}, description: "By program, the tag behind each name that it has under tags"}
        logs: {type: object, additionalProperties: {type: array, items: *text}, description: The columns of each log}
    Block:
      type: object
      properties: {name: *text, help: *text, pins: {type: array, items: {$ref: "#/components/schemas/Pin"}}}
    Pin:
      type: object
      properties: {name: *text, role: {enum: [parameter, input, result, field]}, type: *text, optional: *bool, help: *text}
    Readings: {type: object, additionalProperties: {$ref: "#/components/schemas/Reading"}}
    Reading:
      type: object
      properties:
        value: *value
        quality: {enum: [good, stale, bad, none]}
        unit: *text
        forced: *bool
        unconfirmed: {type: boolean, description: "The device has not confirmed this output or kept setting in time. Left out when false"}
        tag: {type: string, description: "For a signal, the tag behind it"}
    GroupFile:
      type: object
      properties:
        text: {type: string, description: "YAML, with the names inside the group"}
        name: {type: string, description: The file's name in messages}
        partial: {type: boolean, description: The values that the text lacks stay as they are}
    Write:
      type: object
      properties: {value: *value, text: {type: string, description: In the place of value; read as a user would type it}}
    Change:
      type: object
      properties: {time: *time, values: {$ref: "#/components/schemas/Readings"}}
    Log:
      type: object
      properties:
        name: *text
        columns: &columns {type: array, items: {$ref: "#/components/schemas/Column"}}
        removed: &removed {type: boolean, description: "The project no longer has it, but its data stays. Left out when false"}
    Column:
      type: object
      description: "When a column gets another type or unit, its old values stay in a removed column, with a name such as force#1"
      properties: {name: *text, type: {enum: [bool, int, real, text]}, unit: *text, removed: *removed}
    Rows:
      type: object
      properties:
        name: *text
        columns: *columns
        rows: {type: array, items: {$ref: "#/components/schemas/Row"}}
        next: {type: integer, description: Give it as before for the older rows. Left out if there are none}
    Row:
      type: object
      properties:
        id: {type: integer, description: Counts up in the order of writing}
        time: *time
        values: {type: array, items: {type: [boolean, number, string, "null"]}, description: One for each column}
    Trend:
      type: object
      properties:
        from: {type: number, description: "Unix seconds, rounded down to a whole step"}
        to: {type: number}
        step: {type: number, description: Seconds}
        tags: {type: array, items: {$ref: "#/components/schemas/Curve"}}
    Curve:
      type: object
      properties:
        name: *text
        type: {enum: [bool, int, real, text, enum]}
        unit: *text
        former: {type: boolean, description: "The tag's values from when it had another type or unit. Such curves come after all others. Left out when false"}
        points:
          type: array
          items: {$ref: "#/components/schemas/TrendPoint"}
          description: Oldest first. One for each step in which the tag was archived, and one with the quality off where a gap begins. Each lasts until the next
    TrendPoint:
      type: object
      properties:
        time: {type: number, description: Unix seconds}
        least: {type: [number, "null"], description: "Of the good values in all cycles of the step. True is 1. Null for a text, or if none was good"}
        greatest: {type: [number, "null"]}
        value: {type: [boolean, number, string, "null"], description: "The last good one, or the forced one"}
        quality: {enum: [good, stale, bad, none, forced, "off"], description: At the end of the step. Off means that nothing was archived}
        worst: {enum: [stale, bad, none, forced], description: "The worst quality during the step, if that differs. Forced counts as the worst"}
    Samples:
      type: object
      properties:
        names: {type: array, items: *text, description: In the first line only}
        rows:
          type: array
          items: {type: array, items: {type: [number, "null"]}}
          description: One for each cycle, with sys.time and then the values. True is 1, an enum is its place among the choices, and a text or what is not good is null
        skipped: {type: integer, description: Cycles that the client was too slow for; a row of nulls stands in their place}
    Panel:
      type: object
      properties:
        version: {type: string, description: Changes when anything else in the panel does}
        title: *text
        default: {type: boolean, description: "The project has no panel of its own, and this one only shows"}
        controls: {type: array, items: {enum: [start, stop, reset]}, description: "Those that it offers, by their routes"}
        acknowledge: {type: boolean, description: An operator may acknowledge alarms}
        pages: {type: array, items: {$ref: "#/components/schemas/Page"}}
    Page:
      type: object
      properties: {title: *text, tiles: {type: array, items: {$ref: "#/components/schemas/Tile"}}}
    Tile:
      type: object
      properties:
        kind: {enum: [value, lamp, input, button, hold, table, trend, plot, log, alarms, mimic]}
        label: {type: string, description: Empty for a mimic without one}
        width: {type: integer, description: In twelfths of the page}
        height: {type: integer, description: In rows. A row is as high as a value tile}
        tag: {$ref: "#/components/schemas/Point", description: "Of value, lamp, input, button and hold. A table has the name of its array here, which /watch takes"}
        decimals: {type: integer, description: "Of value, input, table and log. Left out if the page is to choose"}
        limits: {$ref: "#/components/schemas/Span", description: "Of value, trend and plot. A value outside them is abnormal"}
        range: {$ref: "#/components/schemas/Span", description: "Of value, trend and plot: the ends of the scale. An input has its range in its tag"}
        "on": {type: string, description: A lamp's text for true}
        "off": {type: string, description: A lamp's text for false}
        abnormal: {type: boolean, description: The state of a lamp that is abnormal. Left out if neither is}
        value: {type: [boolean, number, string], description: "What a button writes to /values, or its argument for /commands if its tag is a command"}
        confirm: {type: string, description: The question to ask before a button or an input writes}
        columns: &points {type: array, items: {$ref: "#/components/schemas/Point"}, description: "Of table and log, and the tags of a trend"}
        rows: {type: array, items: {$ref: "#/components/schemas/TableRow"}}
        tags: *points
        span_s: {type: number, description: The time that a trend shows at first}
        x: {$ref: "#/components/schemas/PlotAxis"}
        "y": {$ref: "#/components/schemas/PlotAxis"}
        count: {$ref: "#/components/schemas/Point", description: The tag that says how many points of a plot are in use. Left out if all are}
        log: {type: string, description: The name of a log}
        latest: {type: integer, description: How many rows of a log to show}
        history: {type: boolean, description: An alarms tile also shows past alarms}
        mimic: {$ref: "#/components/schemas/Mimic"}
    Point:
      type: object
      properties:
        name: {type: string, description: "For /watch and for writing. In a column, the name inside a row"}
        label: *text
        kind: {enum: [input, output, setting, command, memory, variable]}
        type: {enum: ["", bool, int, real, text, enum], description: "Empty for a program's variable, and for a command with no argument"}
        unit: *text
        min: {type: number, description: Left out for an open end}
        max: *number
        choices: *texts
        help: *text
        editable: {type: boolean, description: The cells of this column can be written}
        archived: {type: boolean, description: The archive has this tag of a trend}
    Span:
      type: object
      description: An open end is left out.
      properties: {low: *number, high: *number}
    TableRow:
      type: object
      properties: {label: *text, tags: {type: array, items: *text, description: One for each column}}
    PlotAxis:
      type: object
      properties: {name: {type: string, description: "A pattern for /watch that covers its tags"}, label: *text, unit: *text, tags: {type: array, items: *text, description: One for each point}}
    Mimic:
      type: object
      properties:
        svg: {type: string, description: "The cleaned drawing as XML, with a viewBox. It has ids and style sheets, so put it in a shadow root"}
        bindings: {type: array, items: {$ref: "#/components/schemas/Binding"}}
    Binding:
      type: object
      properties:
        element: {type: integer, description: The value of the element's attribute data-bind. An element may have several bindings}
        kind: {enum: [text, fill, stroke, visible, level, x, "y", rotate]}
        tag: {$ref: "#/components/schemas/Point"}
        decimals: {type: integer, description: Of a text}
        cases:
          type: array
          items: {$ref: "#/components/schemas/Case"}
          description: "The first that holds counts. If none does, a text shows the value and its unit, a colour is as drawn, and visible hides the element"
        from: &pair {type: array, items: *number, minItems: 2, maxItems: 2, description: "Two numbers. Level, x, y and rotate map from to to, and stop at the ends; a level goes from empty to full"}
        to: *pair
        direction: {enum: [up, down, left, right], description: In which a level grows}
        around: {type: array, items: *number, description: "The x and y of a rotation's centre, in the coordinates of the element's parent. Left out for the element's own centre"}
    Case:
      type: object
      properties: {is: {enum: ["=", "!=", "<", "<=", ">", ">="]}, value: *value, then: {type: string, description: A colour or a text}}
    Press:
      type: object
      properties: {id: *text, renew_ms: *int}
    File:
      type: object
      properties: {name: *text, text: *text, digest: *text}
    Reload:
      type: object
      properties:
        reset: &resets {type: array, items: *text, description: "Variables that start from their initial values, such as press.stroke"}
    Edits:
      type: object
      properties:
        files: {type: array, items: {$ref: "#/components/schemas/File"}, description: "Each with the digest that it had when it was read, or none if it is new"}
        reset: *resets
    Checked:
      type: object
      properties: {problems: *problems, warnings: *warnings}
    Preview:
      type: object
      properties:
        diff: {type: string, description: "A unified difference, from what runs"}
        reload: {$ref: "#/components/schemas/Reloaded"}
    Reloaded:
      type: object
      properties:
        changed: *bool
        programs: {type: array, items: {$ref: "#/components/schemas/Report"}}
        project: {type: array, items: *text, description: "Changes to memory, settings and safe values"}
        panel: {type: boolean, description: panel.yaml or a drawing has changed}
        warnings: *warnings
    Report:
      type: object
      properties:
        program: *text
        action: {enum: [reloaded, added, removed, restarted]}
        tried: {type: boolean, description: Its trial scan ran}
        waits: {type: boolean, description: It was running and now waits for a device}
        kept: *texts
        changed: *texts
        added: *texts
        dropped: *texts
        moved: {type: array, items: *text, description: Entries of lists that took their state to another place}
        reset: *resets
        notes: *texts
        lost: {type: array, items: *text, description: "State that could not be carried, and why"}
        fault: {enum: [ended, stays], description: "Only for a program that was faulted. An edit ends the fault, unless only comments, layout or its tags have changed"}
    Version:
      type: object
      properties:
        version: *int
        time: *time
        who: *text
        parent: {type: integer, description: The one that ran before it}
        running: *bool
        summary: {type: string, description: "The files that changed, with lines added and removed"}
        diff: *text
    Reason:
      type: object
      properties:
        tag: *text
        signal: {type: string, description: "The signal that was asked for, or else the first that the tag has"}
        program: {type: string, description: The one that wrote it}
        value: *value
        quality: *text
        cycle: {type: integer, description: "Of the change, or 0"}
        time: *time
        cause: {enum: [program, operator, force, fault, stop, safe, device, project, controller, none, unknown]}
        text: {type: string, description: The cause in words}
        file: *text
        line: *int
        source: {type: string, description: That line}
        reads: {type: array, items: {$ref: "#/components/schemas/Seen"}, description: Tags that the scan had read by then}
        variables: {type: array, items: {$ref: "#/components/schemas/Seen"}, description: "The program's, after that scan"}
    Seen:
      type: object
      properties: {name: *text, value: *value, file: *text, line: *int, signal: *text}
    Replayed:
      type: object
      properties: {cycles: *int, seconds: *number, first: *int, last: *int, notes: *texts, differences: {type: array, items: {$ref: "#/components/schemas/Divergence"}}}
    Divergence:
      type: object
      properties: {name: *text, cycle: {type: integer, description: The first in which it differs}, time: *time, recorded: *text, edited: *text, signal: *text}
    Retained:
      type: object
      properties: {name: *text, value: *value, in_use: *bool}
    Rollback:
      type: object
      properties: {version: {type: integer, description: Left out for the one that ran before}, reset: *resets}
    Frame:
      type: object
      properties: {time: *time, device: *text, direction: {enum: [tx, rx, "!"]}, data: *text, meaning: *text, skipped: *int}
    Work:
      type: object
      description: The last line has the result, and the error if there was one. Those before it have progress.
      properties:
        progress: {$ref: "#/components/schemas/Progress"}
        result:
          anyOf:
            - {$ref: "#/components/schemas/Survey"}
            - {$ref: "#/components/schemas/Backup"}
            - {$ref: "#/components/schemas/Comparison"}
            - {$ref: "#/components/schemas/Restored"}
            - {$ref: "#/components/schemas/Moved"}
        error: {$ref: "#/components/schemas/Error"}
    Progress:
      type: object
      properties: {doing: *text, done: *int, total: *int, survey: {$ref: "#/components/schemas/Survey"}}
    Search:
      type: object
      description: A list that is left out does not narrow the search.
      properties:
        addresses: &ints {type: array, items: *int}
        protocols: *texts
        bauds: *ints
        formats: *texts
        bitrates: {type: array, items: *int, description: For an SLCAN adapter. Left out for the bus's own only}
        all: {type: boolean, description: Go on at the other rates after something is found}
        timeout_ms: *int
    Survey:
      type: object
      properties:
        found: {type: array, items: {$ref: "#/components/schemas/Found"}}
        yaml: {type: string, description: Lines for takt.yaml}
        finished: *bool
    Found:
      type: object
      properties: {name: *text, model: *text, protocol: *text, address: *int, rate: *int, format: *text, detail: *text}
    Backup:
      type: object
      properties:
        text: *text
        settings: *int
        unread: {type: array, items: *text, description: The backup is whole only if there are none}
    BackupFile:
      type: object
      properties: {name: {type: string, description: For messages only}, text: *text}
    Difference:
      type: object
      properties: {setting: *text, file: &setting {type: [boolean, number, string, "null"]}, device: *setting, note: *text}
    Comparison:
      type: object
      properties:
        compared: *int
        differences: &differences {type: array, items: {$ref: "#/components/schemas/Difference"}}
        not_in_file: *texts
    Restored:
      type: object
      properties:
        compared: *int
        written: *differences
        failed: *differences
        put_back: *differences
        not_in_file: *texts
        saved: {type: boolean, description: "The model needs a command to keep its settings, and got it"}
        not_carried: {type: string, description: What a replacement needs besides}
    Move:
      type: object
      description: What is left out is as the project has it.
      properties: {to: *int, rate: *int, from: *int, from_rate: *int}
    Moved:
      type: object
      properties: {from: *text, to: *text, verified: *bool, power_cycle: *bool, edits: *texts}
