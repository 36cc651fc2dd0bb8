-- In a design that pays for each move, a cell that has one of today's names is that place. Between two such designs,
-- a group of machines that goes from one place to another has moved, even if it stays together.

-- +goose Up

-- shared_places names today's cells, in the later version's revision, if both versions pay for their moves.
-- +goose StatementBegin
CREATE FUNCTION store.shared_places(old_id bigint, new_id bigint) RETURNS SETOF text
LANGUAGE plpgsql STABLE STRICT AS $$
DECLARE
    today store.side;
BEGIN
    SELECT p.name, r.number INTO today.plant, today.revision
    FROM store.versions v
    JOIN store.plants p ON p.id = v.plant_id
    JOIN store.questions q ON q.id = v.question_id
    JOIN store.revisions r ON r.id = q.revision_id
    WHERE v.id = new_id AND q.problem IN ('redesign', 'floor') AND EXISTS (
        SELECT FROM store.versions earlier JOIN store.questions asked ON asked.id = earlier.question_id
        WHERE earlier.id = old_id AND asked.problem IN ('redesign', 'floor'));
    IF FOUND THEN
        RETURN QUERY SELECT DISTINCT c.cell COLLATE "default" FROM audit.cells c WHERE c.plant = today.plant AND c.revision = today.revision;
    END IF;
END
$$;
-- +goose StatementEnd

-- match_cells pairs the cells of two sides so that the fewest machines move, and a place only with itself.
-- Ties go to the pairing that keeps more parts, and then more names.
-- +goose StatementBegin
CREATE OR REPLACE FUNCTION store.match_cells(old_side store.side, new_side store.side) RETURNS TABLE (old_cell text, new_cell text)
LANGUAGE sql STABLE AS $$
    WITH old AS MATERIALIZED (
        SELECT * FROM store.side_cells(old_side)
    ), new AS MATERIALIZED (
        SELECT * FROM store.side_cells(new_side)
    ), places AS MATERIALIZED (
        SELECT cell FROM store.shared_places(old_side.version_id, new_side.version_id) AS cell
    ), machines AS (
        SELECT o.cell AS old_cell, n.cell AS new_cell, sum(least(o.count, n.count)) AS kept
        FROM store.side_machines(old_side) o
        FULL JOIN store.side_machines(new_side) n USING (machine)
        GROUP BY 1, 2
    ), parts AS (
        SELECT o.cell AS old_cell, n.cell AS new_cell, count(*) AS kept
        FROM (SELECT * FROM store.design_parts WHERE version_id = old_side.version_id) o
        FULL JOIN (SELECT * FROM store.design_parts WHERE version_id = new_side.version_id) n USING (part)
        GROUP BY 1, 2
    ), edges AS (
        SELECT new.position AS i, old.position AS j,
               (coalesce(m.kept, 0) * (SELECT coalesce(sum(kept), 0)::bigint + 1 FROM parts) + coalesce(p.kept, 0))
                   * (SELECT count(*) + 1 FROM new) + (old.cell = new.cell)::int AS weight
        FROM machines m FULL JOIN parts p USING (old_cell, new_cell)
        JOIN old ON old.cell = old_cell
        JOIN new ON new.cell = new_cell
        WHERE (m.kept IS NOT NULL OR old.bare OR new.bare)
          AND (old.cell = new.cell OR NOT EXISTS (SELECT FROM places WHERE places.cell IN (old.cell, new.cell)))
    ), matching AS MATERIALIZED (
        SELECT store.heaviest_matching(array_agg(i ORDER BY i, j), array_agg(j ORDER BY i, j), array_agg(weight ORDER BY i, j),
                                       (SELECT count(*)::int FROM new), (SELECT count(*)::int FROM old)) AS taken
        FROM edges
    )
    SELECT old.cell, new.cell
    FROM matching, unnest(taken) WITH ORDINALITY AS pair (j, i)
    JOIN old ON old.position = j
    JOIN new ON new.position = i
$$;
-- +goose StatementEnd
