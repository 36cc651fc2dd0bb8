-- The diff of designs in a building, where each machine is a numbered copy with a position and a rotation.

-- +goose Up
ALTER FUNCTION audit.diff_designs(text, text) SET SCHEMA store;
ALTER FUNCTION store.diff_designs(text, text) RENAME TO diff_cells;
COMMENT ON FUNCTION store.diff_cells IS NULL;

-- floor_of gives the machines of a floor design. With no version it gives those of a revision's positions table, whose
-- cell is null where neither that table nor the cells table tells it. Docks and subcontractors take no floor.
-- +goose StatementBegin
CREATE FUNCTION store.floor_of(side store.side)
RETURNS TABLE (machine text, copy int, cell text, x float8, y float8, rotation int)
LANGUAGE sql STABLE AS $$
    WITH rules AS MATERIALIZED (
        SELECT rule, a FROM audit.rules WHERE plant = side.plant AND revision = side.revision
    ), sole_cells AS MATERIALIZED (
        SELECT machine, min(cell) AS cell FROM audit.cells
        WHERE plant = side.plant AND revision = side.revision
        GROUP BY machine HAVING count(*) = 1
    )
    SELECT p.machine, p.copy, nullif(p.cell, ''), p.x, p.y, coalesce(p.rotation, 0)
    FROM store.named_versions v,
         jsonb_to_recordset(v.body -> 'placements') AS p (machine text, copy int, cell text, x float8, y float8, rotation int)
    WHERE v.version_id = side.version_id
    UNION ALL
    SELECT machine COLLATE "default", p.copy::int,
           CASE WHEN machine NOT IN (SELECT a FROM rules WHERE rule = 'shared') THEN coalesce(s.cell, nullif(p.cell, '')) END COLLATE "default",
           p.x, p.y, coalesce(p.rotation, 0)::int
    FROM audit.positions p LEFT JOIN sole_cells s USING (machine)
    WHERE side.version_id IS NULL AND p.plant = side.plant AND p.revision = side.revision
      AND machine NOT IN (SELECT a FROM rules WHERE rule = 'outside')
      AND machine NOT IN (SELECT name FROM audit.site WHERE plant = side.plant AND revision = side.revision AND kind = 'dock')
$$;
-- +goose StatementEnd

-- diff_floors pairs the machines of two floors, and gives those that are relocated, added or removed. Against today's shop a
-- copy is paired by its number, as the design was scored. Between two designs, like machines that only trade numbers have
-- not moved: they are paired by their places first, then by their numbers, and the rest in the order of those.
-- +goose StatementBegin
CREATE FUNCTION store.diff_floors(old_side store.side, new_side store.side)
RETURNS TABLE (kind text, name text, change text, from_cell text, to_cell text, distance float8)
LANGUAGE sql STABLE AS $$
    WITH old AS MATERIALIZED (
        SELECT * FROM store.floor_of(old_side)
    ), new AS MATERIALIZED (
        SELECT * FROM store.floor_of(new_side)
    ), copied AS (
        SELECT machine FROM old WHERE copy > 1 UNION SELECT machine FROM new WHERE copy > 1
    ), unmoved AS MATERIALIZED (
        SELECT machine, o.copy AS old_copy, n.copy AS new_copy
        FROM old o JOIN new n USING (machine)
        WHERE o.rotation = n.rotation AND abs(o.x - n.x) <= 1e-6 AND abs(o.y - n.y) <= 1e-6 -- a micrometre, as in the evaluator
          AND (o.copy = n.copy OR old_side.version_id IS NOT NULL AND new_side.version_id IS NOT NULL)
    ), leaving AS MATERIALIZED (
        SELECT * FROM old WHERE (machine, copy) NOT IN (SELECT machine, old_copy FROM unmoved)
    ), arriving AS MATERIALIZED (
        SELECT * FROM new WHERE (machine, copy) NOT IN (SELECT machine, new_copy FROM unmoved)
    ), namesakes AS MATERIALIZED (
        SELECT machine, copy FROM leaving JOIN arriving USING (machine, copy)
    ), turns AS MATERIALIZED (
        -- A namesake's turn is its number, and the others' are -1, -2 and so on.
        SELECT moving.*, coalesce(namesakes.copy, -row_number() OVER (PARTITION BY is_old, machine, namesakes.copy ORDER BY moving.copy)) AS turn
        FROM (SELECT true AS is_old, * FROM leaving UNION ALL SELECT false, * FROM arriving) moving
        LEFT JOIN namesakes USING (machine, copy)
    )
    SELECT CASE WHEN o.is_old AND NOT n.is_old THEN 'placement' ELSE 'machine' END,
           CASE WHEN o.is_old AND NOT n.is_old AND machine IN (SELECT machine FROM copied) THEN machine || '#' || n.copy ELSE machine END,
           CASE WHEN o.is_old IS NULL THEN 'added' WHEN n.is_old IS NULL THEN 'removed' ELSE 'moved' END,
           o.cell, n.cell, sqrt((o.x - n.x) ^ 2 + (o.y - n.y) ^ 2)
    FROM (SELECT * FROM turns WHERE is_old) o
    FULL JOIN (SELECT * FROM turns WHERE NOT is_old) n USING (machine, turn)
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION audit.diff_designs(before_ref text, after_ref text)
RETURNS TABLE (kind text, name text, change text, from_cell text, to_cell text, distance float8)
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' AS $$
#variable_conflict use_column
DECLARE
    old_side store.side;
    new_side store.side;
    versions int;
    floors   int;
    -- Today's shop may have positions and no cells table, and then only the floors can be compared.
    has_cells     boolean := true;
    has_positions boolean := true;
BEGIN
    old_side.version_id := store.version_id(nullif(before_ref, 'today'));
    new_side.version_id := store.version_id(nullif(after_ref, 'today'));
    SELECT count(*), count(*) FILTER (WHERE q.problem = 'floor'), min(p.name), min(r.number)
    INTO versions, floors, old_side.plant, old_side.revision
    FROM unnest(ARRAY[old_side.version_id, new_side.version_id]) AS given (id)
    JOIN store.versions v USING (id)
    JOIN store.plants p ON p.id = v.plant_id
    JOIN store.questions q ON q.id = v.question_id
    JOIN store.revisions r ON r.id = q.revision_id;
    IF floors = 0 THEN
        RETURN QUERY SELECT * FROM store.diff_cells(before_ref, after_ref);
        RETURN;
    END IF;
    IF versions = 1 THEN
        new_side.plant := old_side.plant;
        new_side.revision := old_side.revision;
        has_positions := EXISTS (SELECT FROM audit.positions p WHERE p.plant = old_side.plant AND p.revision = old_side.revision);
        has_cells := NOT has_positions OR EXISTS (SELECT FROM audit.cells c WHERE c.plant = old_side.plant AND c.revision = old_side.revision);
    END IF;
    RETURN QUERY
    SELECT * FROM store.diff_cells(CASE WHEN has_cells THEN before_ref END, after_ref) WHERE kind <> 'placement'
    UNION ALL
    SELECT * FROM store.diff_floors(old_side, new_side) WHERE floors = versions AND has_positions AND (kind = 'placement' OR NOT has_cells)
    ORDER BY 1, 3, 2, 4, 5;
END
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.diff_designs IS
    'One row for each machine or part that was moved, added, removed or rerouted, with cells matched so that the fewest machines move. Between floor plans, kind placement gives the metres that a machine moves, which are 0 if it is only turned; where a type has several machines, it names the copy, as in LATHE#2. Either reference may be today, for the cells and positions tables of the other''s revision.';
