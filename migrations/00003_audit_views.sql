-- The audit schema's views. They are public: a later migration may add a view, or
-- a column at the end of one, and takes nothing away.

-- +goose Up
CREATE SCHEMA audit;
COMMENT ON SCHEMA audit IS 'The stable, read-only interface to cellwright''s plants, runs and designs.';

-- describe comments on a view and its columns, given as name, comment, name, ….
-- The columns that many views share need no mention. It also makes the view
-- refuse a write in the same words as the tables beneath it.
-- +goose StatementBegin
CREATE PROCEDURE store.describe(name text, about text, VARIADIC columns text[])
LANGUAGE plpgsql AS $$
DECLARE
    comments jsonb := jsonb_build_object(
        'plant', 'The plant''s name.',
        'revision', 'The revision''s number: 3 in shop@3.',
        'design', 'The design''s name: main in shop/main@2.',
        'version', 'The version''s number: 2 in shop/main@2.',
        'run', 'The run''s number.',
        'machine', 'The machine''s name.',
        'part', 'The part''s name.',
        'step', 'The step''s number, which orders a part''s routing.',
        'cell', 'The cell''s name.',
        'author', 'Who did it, as the command was told.',
        'message', 'Why, in the author''s words.',
        'description', 'Free text.',
        'problem', 'traffic, grouping, flowline, equipment or layout.',
        'parameters', 'The problem''s flags, defaults included, under keys such as max_cell_size.',
        'from_ref', 'The design that --from named.',
        'goal', 'What the objective measures. Objectives compare only where problem and goal are equal.',
        'sense', 'min or max; pareto where the objective belongs to one member of a front.',
        'bound', 'A proved limit on the objective of any design; null if there is none.',
        'optimal', 'True only where a proof exists that no design is better.',
        'proof_scope', 'What optimal and bound cover, where that is less than the whole problem; otherwise null.'
    ) || jsonb_object(columns);
    col text;
BEGIN
    EXECUTE format('COMMENT ON VIEW audit.%I IS %L', name, about);
    FOR col IN SELECT attname FROM pg_attribute WHERE attrelid = format('audit.%I', name)::regclass LOOP
        EXECUTE format('COMMENT ON COLUMN audit.%I.%I IS %L', name, col, comments ->> col);
    END LOOP;
    EXECUTE format('CREATE OR REPLACE TRIGGER read_only INSTEAD OF INSERT OR UPDATE OR DELETE ON audit.%I
                    FOR EACH ROW EXECUTE FUNCTION store.refuse_change()', name);
END
$$;
-- +goose StatementEnd

-- trips is ceil(demand / transfer_batch), less the noise of binary fractions, as in plant.Ceil.
-- +goose StatementBegin
CREATE FUNCTION store.trips(demand float8, batch float8) RETURNS float8
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN abs(demand / batch - round(demand / batch)) <= 1e-12 * round(demand / batch)
                THEN round(demand / batch) ELSE ceil(demand / batch) END
$$;
-- +goose StatementEnd

-- Plants.

CREATE VIEW audit.revisions AS
SELECT p.name AS plant, r.number AS revision, r.message, r.author, r.created_at,
       parent_plant.name || '@' || parent.number AS parent, r.machines, r.parts, r.total_traffic, r.warnings
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
LEFT JOIN store.revisions parent ON parent.id = r.parent_id
LEFT JOIN store.plants parent_plant ON parent_plant.id = parent.plant_id;
CALL store.describe('revisions', 'Every state of every plant.',
    'created_at', 'When it was stored.',
    'parent', 'The revision that it was made from, which for a fork is in another plant.',
    'machines', 'The number of machines.',
    'parts', 'The number of parts.',
    'total_traffic', 'The traffic between all machines.',
    'warnings', 'What the import warned of.');

CREATE VIEW store.steps AS
SELECT r.revision_id, r.plant, r.revision, r.part, s.*
FROM store.routings r,
     unnest(r.step, r.machine, r.operation, r.setup_minutes, r.run_minutes)
         AS s (step, machine, operation, setup_minutes, run_minutes);

CREATE VIEW audit.routings AS
SELECT plant, revision, part::text, step, nullif(machine, '') AS machine, nullif(operation, '') AS operation,
       setup_minutes, run_minutes
FROM store.steps;
CALL store.describe('routings', 'The steps of each part, in every revision.',
    'operation', 'The operation, whose options say which machines can do it.',
    'setup_minutes', 'Minutes of setup for an order.',
    'run_minutes', 'Minutes for a unit.');

CREATE VIEW audit.parts AS
SELECT p.name AS plant, r.number AS revision, x.part, x.demand, x.transfer_batch, x.cost_factor,
       coalesce(x.order_size, x.demand) AS order_size, x.description, store.trips(x.demand, x.transfer_batch) AS trips
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
CROSS JOIN LATERAL (
    SELECT part::text, coalesce(demand, 1) AS demand, coalesce(transfer_batch, 1) AS transfer_batch,
           coalesce(cost_factor, 1) AS cost_factor, order_size, nullif(description, '') AS description
    FROM (SELECT part FROM store.routings WHERE revision_id = r.id
          UNION SELECT part FROM store.matrix WHERE revision_id = r.id AND part <> '') named
    FULL JOIN (SELECT * FROM store.parts WHERE revision_id = r.id) listed USING (part)
) x;
CALL store.describe('parts', 'The parts of every revision, with defaults filled in, and those that only a routing or the matrix names.',
    'demand', 'Units in the period.',
    'transfer_batch', 'Units that travel together.',
    'cost_factor', 'The weight of one trip.',
    'order_size', 'Units in an order.',
    'trips', 'ceil(demand / transfer_batch).');

CREATE VIEW audit.machines AS
SELECT p.name AS plant, r.number AS revision, x.*
FROM store.revisions r
JOIN store.plants p ON p.id = r.plant_id
CROSS JOIN LATERAL (
    SELECT machine::text, capacity_hours::float8, max_count::float8, fixed_cost::float8, length::float8,
           width::float8, height::float8, weight::float8, nullif(description, '') AS description
    FROM (SELECT DISTINCT unnest(machine) AS machine FROM store.routings WHERE revision_id = r.id
          UNION SELECT machine FROM store.options WHERE revision_id = r.id
          UNION SELECT unnest(ARRAY[from_machine, to_machine]) FROM store.flows WHERE revision_id = r.id
          UNION SELECT machine FROM store.matrix WHERE revision_id = r.id
          UNION SELECT machine FROM store.cells WHERE revision_id = r.id) named
    FULL JOIN (SELECT * FROM store.machines WHERE revision_id = r.id) listed USING (machine)
    WHERE machine <> ''
) x;
CALL store.describe('machines', 'The machines of every revision, and those that only another table names.',
    'capacity_hours', 'Hours that one machine can work in the period.',
    'max_count', 'The most machines of this type that all cells together may hold.',
    'fixed_cost', 'The cost of having one machine for the period.',
    'length', 'Metres along the flow.',
    'width', 'Metres across the flow.',
    'height', 'Metres.',
    'weight', 'In any one unit.');

CREATE VIEW audit.options AS
SELECT plant, revision, operation::text, machine::text, run_minutes::float8, coalesce(hourly_rate, 0) AS hourly_rate
FROM store.options;
CALL store.describe('options', 'The machine types that can do each operation, in every revision.',
    'operation', 'The operation''s name.',
    'run_minutes', 'Minutes for a unit on this type.',
    'hourly_rate', 'The cost of an hour on this type.');

CREATE VIEW audit.visits AS
SELECT plant, revision, part::text, machine::text, coalesce(load_cost, 0) AS load_cost,
       coalesce(handling_cost, 0) AS handling_cost, coalesce(setup_cost, 0) AS setup_cost
FROM store.visits;
CALL store.describe('visits', 'The cost of bringing a part to a machine type, in every revision.',
    'load_cost', 'For a unit.',
    'handling_cost', 'For a transfer batch.',
    'setup_cost', 'For an order.');

CREATE VIEW audit.flows AS
SELECT plant, revision, from_machine::text, to_machine::text, trips::float8 FROM store.flows;
CALL store.describe('flows', 'The from-to chart of every revision, which adds to what the routings give.',
    'from_machine', 'Where the trips start.',
    'to_machine', 'Where they end.',
    'trips', 'Trips in the period.');

CREATE VIEW audit.matrix AS
SELECT plant, revision, machine::text, part::text FROM store.matrix WHERE machine <> '' AND part <> '';
CALL store.describe('matrix', 'The 1s of the machine-part matrix, in every revision that has that table.', VARIADIC '{}');

CREATE VIEW audit.cells AS
SELECT plant, revision, machine::text, cell, nullif(shape, '') AS shape, coalesce(layers, 1) AS layers FROM store.cells;
CALL store.describe('cells', 'The shop as it stood at every revision.',
    'shape', 'line, u or ring.',
    'layers', 'The number of layers.');

CREATE VIEW audit.closeness AS
SELECT plant, revision, kind::text, a::text, b::text, grade FROM store.closeness;
CALL store.describe('closeness', 'How near pairs of machines or cells should stand, in every revision.',
    'kind', 'machine or cell.',
    'a', 'One of the pair.',
    'b', 'The other.',
    'grade', 'A, E, I, O, U or X, from absolutely near to far apart.');

CREATE VIEW audit.rules AS
SELECT plant, revision, rule::text, a::text, nullif(b::text, '') AS b FROM store.rules;
CALL store.describe('rules', 'The shop''s rules, in every revision.',
    'rule', 'together, apart, pin or shared.',
    'a', 'A machine.',
    'b', 'The other machine, or for pin the cell.');

CREATE VIEW audit.events AS
SELECT e.at, e.author, p.name AS plant, e.action, e.subject, e.message, e.login
FROM store.events e JOIN store.plants p ON p.id = e.plant_id;
CALL store.describe('events', 'Everything that was done, by people and by workers.',
    'at', 'When.',
    'action', 'import, fork, queue, start, hand back, take over, cancel, finish, save or approve.',
    'subject', 'The revision, run or version: shop@3, run 17 or shop/main@2.',
    'login', 'The database role that was connected, which the server vouches for.');

-- Runs.

CREATE VIEW audit.runs AS
SELECT r.id AS run, p.name AS plant, rev.number AS revision, q.problem, r.algorithm, q.parameters,
       s.state, s.stop, s.objective, s.bound, s.stop IS NOT DISTINCT FROM 'proved' AS optimal, s.nodes, s.attempts,
       s.seconds, q.goal, q.sense, q.proof_scope, q.from_ref, r.design, v.number AS version,
       r.seed, r.threads, r.time_limit, r.node_limit, r.priority, r.sweep, r.resumes, s.takeovers, s.worker,
       s.failure AS error, r.author, r.message, r.created_at, r.due_at, r.deadline, s.started_at, s.finished_at
FROM store.runs r
JOIN store.run_states s ON s.run_id = r.id
JOIN store.questions q ON q.id = r.question_id
JOIN store.revisions rev ON rev.id = q.revision_id
JOIN store.plants p ON p.id = rev.plant_id
LEFT JOIN store.versions v ON v.run_id = r.id;
CALL store.describe('runs', 'Every request to solve, and what came of it.',
    'algorithm', 'The algorithm''s name.',
    'state', 'queued, running, done, failed or cancelled.',
    'stop', 'Why the search ended: proved, finished, time, nodes, cancelled or infeasible. Null before that, and after a crash.',
    'objective', 'The objective of its best design so far.',
    'nodes', 'Work done over all attempts, in the algorithm''s own unit.',
    'attempts', 'How often a worker has started on it.',
    'seconds', 'Search time over all attempts.',
    'version', 'The version that it saved; null unless it is done.',
    'seed', '--seed.',
    'threads', '--threads; null for the worker''s share of its cores.',
    'time_limit', '--time, in seconds.',
    'node_limit', '--nodes.',
    'priority', 'From 1, which is worked first, to 4.',
    'sweep', 'The number of the sweep that it belongs to.',
    'resumes', 'The run that it goes on from.',
    'takeovers', 'How often its worker died or went silent.',
    'worker', 'The worker that has it, or had it last.',
    'error', 'Why it failed.',
    'created_at', 'When it was queued.',
    'due_at', 'It starts no earlier: --at.',
    'deadline', 'It searches no later: --until.',
    'started_at', 'When its first attempt began.',
    'finished_at', 'When it ended.');

CREATE VIEW audit.incumbents AS
SELECT run_id AS run, found_at, nodes, objective, bound, seconds FROM store.incumbents;
CALL store.describe('incumbents', 'The better designs and bounds that runs wrote back on their way.',
    'found_at', 'When it was written.',
    'nodes', 'The run''s work by then.',
    'objective', 'The objective of the run''s best design by then.',
    'seconds', 'The run''s search time by then.');

-- Designs.

CREATE VIEW store.named_versions AS
SELECT v.id AS version_id, p.name AS plant, v.design, v.number AS version, s.body
FROM store.versions v
JOIN store.plants p ON p.id = v.plant_id
JOIN store.solutions s ON s.id = v.solution_id;

CREATE VIEW audit.designs AS
SELECT p.name AS plant, v.design, v.number AS version, r.number AS revision, v.run_id AS run,
       v.objective, v.bound, v.optimal, v.author, v.created_at, a.at AS approved_at, a.author AS approved_by,
       p.name || '/' || v.design || '@' || v.number AS ref, q.problem, q.parameters, q.goal, q.sense, q.proof_scope,
       q.from_ref, v.message, s.body -> 'metrics' AS metrics, s.body -> 'objectives' AS objectives
FROM store.versions v
JOIN store.plants p ON p.id = v.plant_id
JOIN store.questions q ON q.id = v.question_id
JOIN store.revisions r ON r.id = q.revision_id
JOIN store.solutions s ON s.id = v.solution_id
LEFT JOIN LATERAL (SELECT * FROM store.approvals WHERE version_id = v.id ORDER BY id DESC LIMIT 1) a ON true;
CALL store.describe('designs', 'Every version of every design.',
    'run', 'The run that saved it; null if a person did.',
    'objective', 'Its score on its revision.',
    'created_at', 'When it was saved.',
    'approved_at', 'When it was last approved. The design''s latest approval names @approved.',
    'approved_by', 'Who approved it then.',
    'ref', 'Its reference, as audit.traffic and audit.diff_designs take it.',
    'metrics', 'Its other measures by name, such as efficacy or each term of a cost.',
    'objectives', 'A layout''s five objectives by name.');

-- The name is a column of the scan, not an expression on body, which a join would then carry along with each part.
CREATE VIEW store.design_cells AS
SELECT v.version_id, v.plant, v.design, v.version, c.cell, c.position::int, c.body
FROM store.named_versions v,
     ROWS FROM (jsonb_to_recordset(v.body -> 'cells') AS (name text), jsonb_array_elements(v.body -> 'cells'))
         WITH ORDINALITY AS c (cell, body, position);

CREATE VIEW store.design_machines AS
SELECT c.version_id, c.plant, c.design, c.version, m.machine, c.cell,
       coalesce((c.body -> 'equipment' ->> m.machine)::int, m.listed) AS count
FROM store.design_cells c,
     LATERAL (SELECT machine, count(*)::int AS listed
              FROM jsonb_array_elements_text(c.body -> 'machines') AS machine GROUP BY 1) m
UNION ALL
SELECT v.version_id, v.plant, v.design, v.version, machine, NULL, 1
FROM store.named_versions v, jsonb_array_elements_text(v.body -> 'shared') AS machine;

CREATE VIEW store.design_parts AS
SELECT c.version_id, c.plant, c.design, c.version, part, c.cell
FROM store.design_cells c, jsonb_array_elements_text(c.body -> 'parts') AS part;

CREATE VIEW store.design_assignments AS
SELECT v.version_id, v.plant, v.design, v.version, a.*
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'assignments') AS a (part text, step float8, cell text, machine text, share float8);

CREATE VIEW store.design_placements AS
SELECT v.version_id, v.plant, v.design, v.version, p.*
FROM store.named_versions v,
     jsonb_to_recordset(v.body -> 'placements')
         AS p (machine text, cell text, layer int, x float8, y float8, z float8, dx float8, dy float8, dz float8);

CREATE VIEW audit.design_cells AS
SELECT plant, design, version, cell, position, (body ->> 'cost')::float8 AS cost,
       body ->> 'orientation' AS orientation, (body ->> 'layers')::int AS layers
FROM store.design_cells;
CALL store.describe('design_cells', 'The cells of every version.',
    'position', 'Its place in the design''s order, from 1.',
    'cost', 'Its share of the cost, where the problem has costs.',
    'orientation', 'In a layout: z0 to z3 for a line, u0 to u7 for a U, h0 to h7 for a ring.',
    'layers', 'In a layout, its number of layers.');

CREATE VIEW audit.design_machines AS
SELECT plant, design, version, machine, cell, count FROM store.design_machines;
CALL store.describe('design_machines', 'The cell of each machine, in every version.',
    'cell', 'The cell''s name; null for a shared machine, which stands outside all cells.',
    'count', 'How many of this type the cell holds.');

CREATE VIEW audit.design_parts AS
SELECT plant, design, version, part, cell FROM store.design_parts;
CALL store.describe('design_parts', 'The cell of each part, in every version.', VARIADIC '{}');

CREATE VIEW audit.design_equipment AS
SELECT c.plant, c.design, c.version, c.cell, l.*
FROM store.design_cells c,
     jsonb_to_recordset(c.body -> 'loads') AS l (machine text, count int, hours float8, capacity_hours float8);
CALL store.describe('design_equipment', 'The machines of each cell and their load, in the versions that choose machines.',
    'count', 'How many of this type the cell holds.',
    'hours', 'The hours of work that they are given.',
    'capacity_hours', 'The hours that they can work together.');

CREATE VIEW audit.design_stations AS
SELECT c.plant, c.design, c.version, c.cell, s.position::int, s.machine, s.count, s.operations
FROM store.design_cells c,
     ROWS FROM (jsonb_to_recordset(c.body -> 'stations') AS (machine text, count int, operations text[]))
         WITH ORDINALITY AS s (machine, count, operations, position);
CALL store.describe('design_stations', 'The stations of each flow line.',
    'position', 'Its place in the line, from 1.',
    'count', 'How many machines it has.',
    'operations', 'The operations that it does, in order.');

CREATE VIEW audit.design_assignments AS
SELECT plant, design, version, part, step, cell, machine, share FROM store.design_assignments;
CALL store.describe('design_assignments', 'Where each step is done, in the versions that choose machines.',
    'share', 'The share of the step''s demand that is done there. A step''s shares sum to 1.');

CREATE VIEW audit.design_placements AS
SELECT plant, design, version, machine, cell, layer, x, y, z, dx, dy, dz FROM store.design_placements;
CALL store.describe('design_placements', 'Where each machine stands, in every layout.',
    'layer', 'Its layer; 1 is the floor.',
    'x', 'Its centre, in metres.',
    'y', 'Its centre, in metres.',
    'z', 'Its centre above the floor, in metres.',
    'dx', 'Its whole extent along x.',
    'dy', 'Its whole extent along y.',
    'dz', 'Its height.');

CREATE VIEW audit.design_fronts AS
SELECT v.plant, v.design, v.version, m.member::int, m.body -> 'objectives' AS objectives
FROM store.named_versions v, jsonb_array_elements(v.body -> 'front') WITH ORDINALITY AS m (body, member);
CALL store.describe('design_fronts', 'The Pareto front that was found with a version.',
    'member', 'Its number, as `cellwright design save --member` takes it.',
    'objectives', 'Its objectives by name.');
