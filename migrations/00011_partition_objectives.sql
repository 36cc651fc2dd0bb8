-- The objectives of traffic and grouping, recomputed from the audit views. They share nothing with
-- the Go code that scored the design, so that they check it.

-- +goose Up

-- partition_version is what both functions need to know of a version.
-- +goose StatementBegin
CREATE FUNCTION store.partition_version(design_ref text)
RETURNS TABLE (plant text, design text, version int, revision int, parameters jsonb)
LANGUAGE sql STABLE STRICT AS $$
    SELECT d.plant, d.design, d.version, d.revision, d.parameters
    FROM audit.designs d JOIN store.named_versions v USING (plant, design, version)
    WHERE v.version_id = (SELECT store.version_id(design_ref))
$$;
-- +goose StatementEnd

-- A move crosses unless both its machines have the same cell. A shared machine has none.
-- +goose StatementBegin
CREATE FUNCTION store.traffic_objective(ref text) RETURNS float8
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET work_mem = '64MB' SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    d record;
BEGIN
    SELECT * INTO STRICT d FROM store.partition_version(ref);
    RETURN (
        WITH seats AS MATERIALIZED (
            SELECT machine COLLATE "C", cell FROM audit.design_machines
            WHERE (plant, design, version) = (d.plant, d.design, d.version)
        ), weights AS MATERIALIZED (
            SELECT part COLLATE "C", cost_factor * trips AS weight FROM audit.parts
            WHERE (plant, revision) = (d.plant, d.revision)
        ), steps AS MATERIALIZED (
            SELECT part COLLATE "C", machine, lag(machine) OVER (PARTITION BY part COLLATE "C" ORDER BY step) AS previous
            FROM audit.routings WHERE (plant, revision) = (d.plant, d.revision)
        ), moves AS MATERIALIZED (
            SELECT previous COLLATE "C" AS source, machine COLLATE "C" AS target, weight FROM steps JOIN weights USING (part)
            UNION ALL
            SELECT from_machine, to_machine, trips FROM audit.flows WHERE (plant, revision) = (d.plant, d.revision)
        )
        SELECT coalesce(sum(weight), 0)
        FROM moves
        LEFT JOIN seats a ON a.machine = source
        LEFT JOIN seats b ON b.machine = target
        WHERE source <> target AND (a.cell = b.cell) IS NOT TRUE
    );
END
$$;
-- +goose StatementEnd

-- The 1s are the matrix table's if the revision has one, and otherwise the routings' visits.
-- +goose StatementBegin
CREATE FUNCTION store.grouping_objective(ref text) RETURNS float8
LANGUAGE plpgsql STABLE STRICT
SET jit = off SET work_mem = '64MB' SET enable_nestloop = off SET plan_cache_mode = force_custom_plan AS $$
DECLARE
    d      record;
    q      float8; -- the weight of a void
    ones   float8;
    inside float8; -- the 1s within the blocks
    area   float8; -- of the blocks
BEGIN
    SELECT * INTO STRICT d FROM store.partition_version(ref);
    WITH seats AS MATERIALIZED (
        SELECT machine COLLATE "C", cell FROM audit.design_machines
        WHERE (plant, design, version) = (d.plant, d.design, d.version)
    ), families AS MATERIALIZED (
        SELECT part COLLATE "C", cell FROM audit.design_parts
        WHERE (plant, design, version) = (d.plant, d.design, d.version)
    ), marks AS MATERIALIZED (
        SELECT machine COLLATE "C", part COLLATE "C" FROM audit.matrix WHERE (plant, revision) = (d.plant, d.revision)
    ), incidence AS MATERIALIZED (
        SELECT machine, part FROM marks
        UNION
        SELECT machine COLLATE "C", part COLLATE "C" FROM audit.routings
        WHERE (plant, revision) = (d.plant, d.revision) AND NOT EXISTS (SELECT FROM marks)
    ), blocks AS (
        SELECT machines * parts AS entries
        FROM (SELECT cell, count(*) AS machines FROM seats GROUP BY cell) AS heights
        JOIN (SELECT cell, count(*) AS parts FROM families GROUP BY cell) AS widths USING (cell)
    )
    SELECT count(*), count(*) FILTER (WHERE seats.cell = families.cell), (SELECT coalesce(sum(entries), 0) FROM blocks)
    INTO ones, inside, area
    FROM incidence LEFT JOIN seats USING (machine) LEFT JOIN families USING (part);

    IF d.parameters ->> 'objective' = 'efficacy' THEN
        RETURN inside / (ones + area - inside);
    END IF;
    q := d.parameters ->> 'void_weight';
    RETURN q * (area - inside) + (1 - q) * (ones - inside);
END
$$;
-- +goose StatementEnd
