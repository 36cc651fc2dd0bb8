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
COMMENT ON VIEW audit.simulations IS
    'One row for each simulation, with what it found once it is done. Times are working hours, and a half width is that of a 95% interval.';
COMMENT ON COLUMN audit.simulations.series IS 'The first of the simulations that one command asked for, by a list in a flag.';
COMMENT ON COLUMN audit.simulations.ref IS 'A version, or a revision for the shop as it stands. So is against.';
COMMENT ON COLUMN audit.simulations.lead_time_hours IS 'The mean over orders. Null where the shop cannot keep up.';
COMMENT ON COLUMN audit.simulations.difference_hours IS 'The lead time of ref less that of against, so a negative one is a gain.';
COMMENT ON COLUMN audit.simulations.verdict IS 'What ref is beside against: faster, slower, not significant, or overloaded if either cannot keep up.';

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
COMMENT ON VIEW audit.simulation_stations IS
    'The like machines of each cell, on each side (ref or against) of a simulation. wait_hours is the mean for a step, and cell is null outside all cells.';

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
COMMENT ON VIEW audit.simulation_families IS
    'Where the mean order of each family spends its lead time, on each side (ref or against) of a simulation. Both sides have the families of ref.';
