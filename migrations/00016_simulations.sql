-- Simulations of lead time, and what they found.

-- +goose Up
-- A simulation is what was asked; its state is that of job ('simulation', id). Each side is a
-- version on its own revision or, with no version, the shop as it stands in a revision.
CREATE TABLE store.simulations (
    id                  bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    series              bigint NOT NULL, -- the first of those that one command asked for
    revision_id         bigint NOT NULL REFERENCES store.revisions,
    version_id          bigint REFERENCES store.versions,
    against_revision_id bigint REFERENCES store.revisions,
    against_version_id  bigint REFERENCES store.versions,
    parameters          jsonb NOT NULL,
    seed                bigint NOT NULL CHECK (seed >= 0),
    threads             int CHECK (threads > 0),
    time_limit          float8 CHECK (time_limit > 0),
    deadline            timestamptz,
    author              text NOT NULL,
    message             text NOT NULL,
    created_at          timestamptz NOT NULL DEFAULT now(),
    CHECK (against_version_id IS NULL OR against_revision_id IS NOT NULL),
    CHECK (time_limit IS NOT NULL OR deadline IS NOT NULL)
);
CREATE INDEX ON store.simulations (revision_id, version_id);

-- An assessment is what a simulation found, as the JSON of sim.Result.
CREATE TABLE store.assessments (
    simulation_id bigint PRIMARY KEY REFERENCES store.simulations,
    result        jsonb NOT NULL,
    build         text NOT NULL
);

CALL store.make_append_only('simulations', 'assessments');

CREATE VIEW audit.simulations AS
SELECT s.id AS simulation, s.series, p.name AS plant, r.number AS revision,
       p.name || coalesce('/' || v.design || '@' || v.number, '@' || r.number) AS ref,
       ap.name || coalesce('/' || av.design || '@' || av.number, '@' || ar.number) AS against,
       s.parameters, s.seed, j.state, a.result ->> 'stop' AS stop,
       (a.result #>> '{lead_time_hours,mean}')::float8 AS lead_time_hours,
       (a.result #>> '{lead_time_hours,half_width}')::float8 AS lead_time_half_width,
       (a.result #>> '{wip_orders,mean}')::float8 AS wip_orders,
       (a.result #>> '{wip_orders,half_width}')::float8 AS wip_half_width,
       (a.result #>> '{against,lead_time_hours,mean}')::float8 AS against_lead_time_hours,
       (a.result #>> '{against,lead_time_hours,half_width}')::float8 AS against_lead_time_half_width,
       (a.result #>> '{against,wip_orders,mean}')::float8 AS against_wip_orders,
       (a.result #>> '{against,wip_orders,half_width}')::float8 AS against_wip_half_width,
       (a.result #>> '{against,difference,mean}')::float8 AS difference_hours,
       (a.result #>> '{against,difference,half_width}')::float8 AS difference_half_width,
       a.result #>> '{against,verdict}' AS verdict,
       (a.result #>> '{against,break_even,family_setup}')::float8 AS break_even_family_setup,
       (a.result #>> '{against,break_even,move_hours}')::float8 AS break_even_move_hours,
       (a.result ->> 'orders')::bigint AS orders,
       (a.result ->> 'orders_per_period')::float8 AS orders_per_period,
       (a.result ->> 'period_hours')::float8 AS period_hours,
       (a.result ->> 'replications')::int AS replications,
       (a.result ->> 'warm_up_hours')::float8 AS warm_up_hours,
       a.result -> 'warnings' AS warnings,
       j.seconds, s.threads, s.time_limit, j.priority, j.attempts, j.takeovers, j.worker, j.failure AS error, a.build,
       s.author, s.message, s.created_at, j.due_at, s.deadline, j.started_at, j.finished_at
FROM store.simulations s
JOIN store.jobs j ON j.kind = 'simulation' AND j.id = s.id
JOIN store.revisions r ON r.id = s.revision_id
JOIN store.plants p ON p.id = r.plant_id
LEFT JOIN store.versions v ON v.id = s.version_id
LEFT JOIN store.revisions ar ON ar.id = s.against_revision_id
LEFT JOIN store.plants ap ON ap.id = ar.plant_id
LEFT JOIN store.versions av ON av.id = s.against_version_id
LEFT JOIN store.assessments a ON a.simulation_id = s.id;
CALL store.describe('simulations',
    'One row for each simulation, with what it found once it is done. Times are working hours, and a half width is that of a 95% interval.',
    'simulation', 'The simulation''s number.',
    'series', 'The first of the simulations that one command asked for, by a list in a flag.',
    'ref', 'A version, or a revision for the shop as it stands.',
    'against', 'What it is compared with, likewise; null for nothing.',
    'parameters', 'Its flags, defaults included.',
    'seed', '--seed.',
    'state', 'queued, running, done, failed or cancelled.',
    'stop', 'Why it made no more replications.',
    'lead_time_hours', 'The mean over orders. Null where the shop cannot keep up.',
    'lead_time_half_width', 'The half width of its 95% interval.',
    'wip_orders', 'The mean number of orders in progress.',
    'wip_half_width', 'The half width of its 95% interval.',
    'against_lead_time_hours', 'The lead time of against.',
    'against_lead_time_half_width', 'The half width of its 95% interval.',
    'against_wip_orders', 'The orders in progress of against.',
    'against_wip_half_width', 'The half width of its 95% interval.',
    'difference_hours', 'The lead time of ref less that of against, so a negative one is a gain.',
    'difference_half_width', 'The half width of its 95% interval.',
    'verdict', 'What ref is beside against: faster, slower, not significant, or overloaded if either cannot keep up.',
    'break_even_family_setup', 'The --family-setup at which the two would be level, where one was found.',
    'break_even_move_hours', 'The --move-hours at which the two would be level, where one was found.',
    'orders', 'How many orders were measured.',
    'orders_per_period', 'How many arrive in a period.',
    'period_hours', 'The working hours in a period.',
    'replications', 'How many independent runs of the shop were made.',
    'warm_up_hours', 'How long each ran before it was measured.',
    'warnings', 'What it warned of.',
    'seconds', 'Its computing time over all attempts.',
    'threads', '--threads; null for the worker''s share of its cores.',
    'time_limit', '--time, in seconds.',
    'priority', 'From 1, which is worked first, to 4.',
    'attempts', 'How often a worker has started on it.',
    'takeovers', 'How often its worker died or went silent.',
    'worker', 'The worker that has it, or had it last.',
    'error', 'Why it failed.',
    'build', 'The cellwright that worked it.',
    'created_at', 'When it was queued.',
    'due_at', 'It starts no earlier: --at.',
    'deadline', 'It computes no later: --until.',
    'started_at', 'When its first attempt began.',
    'finished_at', 'When it ended.');

-- The two sides of each assessment, as rows.
CREATE VIEW store.assessed_sides AS
SELECT s.simulation, s.plant, side.name AS side, side.ref, side.body
FROM audit.simulations s
JOIN store.assessments a ON a.simulation_id = s.simulation
CROSS JOIN LATERAL (VALUES ('ref', s.ref, a.result), ('against', s.against, a.result -> 'against')) side (name, ref, body)
WHERE side.body IS NOT NULL;

CREATE VIEW audit.simulation_stations AS
SELECT s.simulation, s.plant, s.side, s.ref, nullif(x.cell, '') AS cell, x.machine, x.count,
       x.utilisation, x.wait_hours, x.orders_per_period, x.overloaded
FROM store.assessed_sides s
CROSS JOIN LATERAL jsonb_to_recordset(s.body -> 'stations')
    x (cell text, machine text, count int, utilisation float8, wait_hours float8, orders_per_period float8, overloaded boolean);
CALL store.describe('simulation_stations',
    'The like machines of each cell, on each side (ref or against) of a simulation. wait_hours is the mean for a step, and cell is null outside all cells.',
    'simulation', 'The simulation''s number.',
    'side', 'ref or against.',
    'ref', 'The version or the revision on that side.',
    'count', 'How many like machines share the queue.',
    'utilisation', 'The share of their time that they are busy.',
    'wait_hours', 'The mean wait of a step.',
    'orders_per_period', 'How many orders come to it in a period.',
    'overloaded', 'Whether it cannot keep up.');

CREATE VIEW audit.simulation_families AS
SELECT s.simulation, s.plant, s.side, s.ref, nullif(x.name, '') AS family, x.parts, x.orders_per_period,
       (x.lead_time_hours ->> 'mean')::float8 AS lead_time_hours,
       (x.lead_time_hours ->> 'half_width')::float8 AS lead_time_half_width,
       (x.hours ->> 'waiting')::float8 AS waiting_hours,
       (x.hours ->> 'setup')::float8 AS setup_hours,
       (x.hours ->> 'running')::float8 AS running_hours,
       (x.hours ->> 'moving')::float8 AS moving_hours
FROM store.assessed_sides s
CROSS JOIN LATERAL jsonb_to_recordset(s.body -> 'families')
    x (name text, parts int, orders_per_period float8, lead_time_hours jsonb, hours jsonb);
CALL store.describe('simulation_families',
    'Where the mean order of each family spends its lead time, on each side (ref or against) of a simulation. Both sides have the families of ref.',
    'simulation', 'The simulation''s number.',
    'side', 'ref or against.',
    'ref', 'The version or the revision on that side.',
    'family', 'The name of the family''s cell; null for the parts that have none.',
    'parts', 'How many parts it has.',
    'orders_per_period', 'How many of its orders arrive in a period.',
    'lead_time_hours', 'The mean over its orders.',
    'lead_time_half_width', 'The half width of its 95% interval.',
    'waiting_hours', 'Of that, the time in queues.',
    'setup_hours', 'The time in setups.',
    'running_hours', 'The time being worked on.',
    'moving_hours', 'The time between cells.');
