-- The audit schema's functions. Their arguments and columns are public.

-- +goose Up

-- traffic shares nothing with the Go code that scored the design, so that it checks it.
-- +goose StatementBegin
CREATE FUNCTION store.traffic(of_version bigint, on_revision bigint) RETURNS float8
LANGUAGE sql STABLE STRICT SET jit = off SET work_mem = '64MB' SET enable_mergejoin = off AS $$
    WITH seats AS MATERIALIZED (
        SELECT machine COLLATE "C", cell FROM store.design_machines WHERE version_id = of_version
    ), weights AS MATERIALIZED (
        SELECT part, coalesce(cost_factor, 1) * store.trips(coalesce(demand, 1), coalesce(transfer_batch, 1)) AS weight
        FROM store.parts WHERE revision_id = on_revision
    ), moves AS (
        SELECT unnest(r.machine[:cardinality(r.machine) - 1]) AS a, unnest(r.machine[2:]) AS b,
               coalesce(w.weight, 1) AS weight
        FROM store.routings r LEFT JOIN weights w USING (part)
        WHERE r.revision_id = on_revision
        UNION ALL
        SELECT from_machine, to_machine, trips FROM store.flows WHERE revision_id = on_revision
    )
    SELECT CASE
        WHEN bool_or(a = '' OR b = '') OR EXISTS (SELECT FROM seats GROUP BY machine HAVING count(*) > 1) THEN NULL
        ELSE coalesce(sum(weight) FILTER (WHERE a <> b AND (x.cell = y.cell) IS NOT TRUE), 0)
    END
    FROM moves
    LEFT JOIN seats x ON x.machine = a
    LEFT JOIN seats y ON y.machine = b
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE FUNCTION audit.traffic(design_ref text) RETURNS float8
LANGUAGE sql STABLE STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT store.traffic(v.id, q.revision_id)
    FROM store.versions v JOIN store.questions q ON q.id = v.question_id
    WHERE v.id = (SELECT store.version_id(design_ref))
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.traffic(text) IS
    'The traffic between a version''s cells, recomputed from the routings of its revision. Null where a machine type stands in several cells or a step names no machine.';

-- +goose StatementBegin
CREATE FUNCTION audit.traffic(design_ref text, revision_ref text) RETURNS float8
LANGUAGE sql STABLE STRICT SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT store.traffic(store.version_id(design_ref), store.revision_id(revision_ref))
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.traffic(text, text) IS
    'The traffic between a version''s cells on the routings of any revision. A machine that the design does not know stands alone.';

-- +goose StatementBegin
CREATE FUNCTION audit.diff_revisions(before_ref text, after_ref text)
RETURNS TABLE (table_name text, subject text, change text, key jsonb, before jsonb, after jsonb)
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' AS $$
DECLARE
    old_id bigint := store.revision_id(before_ref);
    new_id bigint := store.revision_id(after_ref);
    -- Only what these revisions changed can differ.
    apart  bigint[] := ARRAY(
        SELECT id FROM (SELECT store.ancestry(old_id) UNION ALL SELECT store.ancestry(new_id)) AS both_lines (id)
        GROUP BY id HAVING count(*) = 1);
    name    text;
    source  text;
    keys    text[];
    touched boolean;
BEGIN
    FOR name, source, keys IN VALUES
        ('routings', 'steps', '{part,step}'::text[]), ('parts', 'parts', '{part}'), ('machines', 'machines', '{machine}'),
        ('options', 'options', '{operation,machine}'), ('visits', 'visits', '{part,machine}'),
        ('flows', 'flows', '{from_machine,to_machine}'), ('matrix', 'matrix', '{machine,part}'),
        ('cells', 'cells', '{machine}'), ('closeness', 'closeness', '{kind,a,b}'), ('rules', 'rules', '{rule,a,b}')
    LOOP
        EXECUTE format('SELECT EXISTS (SELECT FROM store.%I WHERE changed_in = ANY ($1))', name || '_changes')
            INTO touched USING apart;
        CONTINUE WHEN NOT touched;
        RETURN QUERY EXECUTE format($query$
            WITH states AS MATERIALIZED (
                SELECT revision_id, %3$s,
                       to_jsonb(t) - '{revision_id,plant,revision,changed_in,removed}'::text[] - $4 AS value
                FROM store.%1$I t
                WHERE revision_id IN ($1, $2) AND %4$I IN (SELECT %4$I FROM store.%2$I WHERE changed_in = ANY ($3))
            )
            SELECT $5, btrim(concat_ws(' ', %3$s)) COLLATE "default",
                   CASE WHEN o.value IS NULL THEN 'added' WHEN n.value IS NULL THEN 'removed' ELSE 'changed' END,
                   (SELECT to_jsonb(k) FROM (SELECT %3$s) k),
                   store.differing(o.value, n.value), store.differing(n.value, o.value)
            FROM (SELECT * FROM states WHERE revision_id = $1) o
            FULL JOIN (SELECT * FROM states WHERE revision_id = $2) n USING (%3$s)
            WHERE o.value IS DISTINCT FROM n.value
            ORDER BY %3$s
        $query$, source, name || '_changes', array_to_string(keys, ', '), keys[1])
        USING old_id, new_id, apart, keys, name;
    END LOOP;
END
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.diff_revisions IS
    'One row for each row of a table that was added, removed or changed. before and after hold the columns that differ.';

-- differing is the fields of a that b does not share, with blanks as null, and
-- leaves out those that are blank in a row that the other side lacks.
-- +goose StatementBegin
CREATE FUNCTION store.differing(a jsonb, b jsonb) RETURNS jsonb
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN a IS NOT NULL THEN coalesce(jsonb_object_agg(key, nullif(value, '""')), '{}') END
    FROM jsonb_each(a)
    WHERE CASE WHEN b IS NULL THEN value NOT IN ('null', '""') ELSE value <> b -> key END
$$;
-- +goose StatementEnd

-- heaviest_matching is the Hungarian method by shortest augmenting paths. Edge e
-- joins row rows[e] to column cols[e]; the edges are sorted by row, and rows and
-- columns count from 1. Row i may also take the private column width + i, at no
-- gain. The result gives each row's column.
-- +goose StatementBegin
CREATE FUNCTION store.heaviest_matching(rows int[], cols int[], weights bigint[], height int, width int) RETURNS int[]
LANGUAGE plpgsql IMMUTABLE STRICT AS $$
DECLARE
    first_edge int[] := array_fill(cardinality(rows) + 1, ARRAY[height]);
    taken      int[] := array_fill(0, ARRAY[height]);
    row_price  bigint[] := array_fill(0, ARRAY[height]);
    owner      int[] := array_fill(0, ARRAY[width + height]);
    col_price  bigint[] := owner;
    distance   bigint[] := owner;
    via        int[] := owner;
    seen_by    int[] := owner; -- the start whose search last reached each column
    frontier   int[];
    settled    int[];
    reach bigint; d bigint; i int; j int; e int; col int;
BEGIN
    FOR edge IN REVERSE cardinality(rows)..1 LOOP
        first_edge[rows[edge]] := edge;
    END LOOP;
    FOR start IN 1..height LOOP
        i := start; reach := 0; frontier := '{}'; settled := '{}';
        WHILE i > 0 LOOP
            e := first_edge[i];
            LOOP
                j := CASE WHEN rows[e] = i THEN cols[e] ELSE width + i END;
                d := reach - CASE WHEN j <= width THEN weights[e] ELSE 0 END - row_price[i] - col_price[j];
                IF seen_by[j] <> start THEN
                    seen_by[j] := start; distance[j] := d; via[j] := i; frontier := frontier || j;
                ELSIF d < distance[j] THEN
                    distance[j] := d; via[j] := i;
                END IF;
                EXIT WHEN j > width;
                e := e + 1;
            END LOOP;
            col := frontier[1];
            FOREACH j IN ARRAY frontier LOOP
                IF distance[j] < distance[col] THEN col := j; END IF;
            END LOOP;
            reach := distance[col]; frontier := array_remove(frontier, col); settled := settled || col;
            i := owner[col];
        END LOOP;
        row_price[start] := row_price[start] + reach;
        FOREACH j IN ARRAY settled LOOP
            CONTINUE WHEN owner[j] = 0;
            row_price[owner[j]] := row_price[owner[j]] + reach - distance[j];
            col_price[j] := col_price[j] - (reach - distance[j]);
        END LOOP;
        WHILE i <> start LOOP
            i := via[col]; owner[col] := i; j := taken[i]; taken[i] := col; col := j;
        END LOOP;
    END LOOP;
    RETURN taken;
END
$$;
-- +goose StatementEnd

-- match_cells pairs the cells of two versions so that the fewest machines move.
-- Ties go to the pairing that keeps more parts, and then more names.
-- +goose StatementBegin
CREATE FUNCTION store.match_cells(old_id bigint, new_id bigint) RETURNS TABLE (old_cell text, new_cell text)
LANGUAGE sql STABLE STRICT AS $$
    WITH old AS MATERIALIZED (
        SELECT cell, position, body -> 'machines' = '[]' AS bare FROM store.design_cells WHERE version_id = old_id
    ), new AS MATERIALIZED (
        SELECT cell, position, body -> 'machines' = '[]' AS bare FROM store.design_cells WHERE version_id = new_id
    ), machines AS (
        SELECT o.cell AS old_cell, n.cell AS new_cell, sum(least(o.count, n.count)) AS kept
        FROM (SELECT * FROM store.design_machines WHERE version_id = old_id) o
        FULL JOIN (SELECT * FROM store.design_machines WHERE version_id = new_id) n USING (machine)
        GROUP BY 1, 2
    ), parts AS (
        SELECT o.cell AS old_cell, n.cell AS new_cell, count(*) AS kept
        FROM (SELECT * FROM store.design_parts WHERE version_id = old_id) o
        FULL JOIN (SELECT * FROM store.design_parts WHERE version_id = new_id) n USING (part)
        GROUP BY 1, 2
    ), edges AS (
        SELECT new.position AS i, old.position AS j,
               (coalesce(m.kept, 0) * (SELECT coalesce(sum(kept), 0)::bigint + 1 FROM parts) + coalesce(p.kept, 0))
                   * (SELECT count(*) + 1 FROM new) + (old.cell = new.cell)::int AS weight
        FROM machines m FULL JOIN parts p USING (old_cell, new_cell)
        JOIN old ON old.cell = old_cell
        JOIN new ON new.cell = new_cell
        WHERE m.kept IS NOT NULL OR old.bare OR new.bare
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

-- Machines and parts are compared unit by unit, so that one rule covers a single
-- machine and the third lathe of a cell: the units that no longer sit in the
-- matching cell pair up as moves, and those left over were added or removed.
-- +goose StatementBegin
CREATE FUNCTION audit.diff_designs(before_ref text, after_ref text)
RETURNS TABLE (kind text, name text, change text, from_cell text, to_cell text, distance float8)
LANGUAGE plpgsql STABLE STRICT SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET jit = off SET work_mem = '64MB' AS $$
#variable_conflict use_column
DECLARE
    old_id bigint := store.version_id(before_ref);
    new_id bigint := store.version_id(after_ref);
BEGIN
    RETURN QUERY
    WITH units AS MATERIALIZED (
        SELECT version_id, 'machine' AS kind, machine AS name, cell, generate_series(1, count) AS copy
        FROM store.design_machines WHERE version_id IN (old_id, new_id)
        UNION ALL
        SELECT version_id, 'part', part, cell, 1 FROM store.design_parts WHERE version_id IN (old_id, new_id)
    ), pairs AS MATERIALIZED (
        SELECT * FROM store.match_cells(old_id, new_id)
    ), displaced AS MATERIALIZED (
        -- home is the unit's cell in the new version: '' outside all cells, and null if that cell is gone.
        SELECT kind, name, o.cell AS from_cell, n.cell AS to_cell, n.version_id IS NULL AS leaves
        FROM (SELECT u.*, CASE WHEN cell IS NULL THEN '' ELSE new_cell END AS home
              FROM units u LEFT JOIN pairs ON old_cell = cell WHERE version_id = old_id) o
        FULL JOIN (SELECT *, coalesce(cell, '') AS home FROM units WHERE version_id = new_id) n USING (kind, name, home, copy)
        WHERE o.version_id IS NULL OR n.version_id IS NULL
    ), numbered AS MATERIALIZED (
        SELECT *, row_number() OVER (PARTITION BY kind, name, leaves ORDER BY from_cell, to_cell) AS turn FROM displaced
    ), routes AS MATERIALIZED (
        SELECT version_id, part, jsonb_agg(jsonb_build_array(step, machine, round(share::numeric, 6)) ORDER BY step, machine, share) AS route
        FROM store.design_assignments WHERE version_id IN (old_id, new_id) GROUP BY 1, 2
    ), places AS MATERIALIZED (
        SELECT *, row_number() OVER (PARTITION BY version_id, machine ORDER BY x, y, z) AS copy
        FROM store.design_placements WHERE version_id IN (old_id, new_id)
    )
    SELECT kind, name, CASE WHEN o.leaves IS NULL THEN 'added' WHEN n.leaves IS NULL THEN 'removed' ELSE 'moved' END,
           o.from_cell, n.to_cell, NULL::float8
    FROM (SELECT * FROM numbered WHERE leaves) o
    FULL JOIN (SELECT * FROM numbered WHERE NOT leaves) n USING (kind, name, turn)
    UNION ALL
    SELECT 'part', part, 'rerouted', NULL, NULL, NULL
    FROM (SELECT * FROM routes WHERE version_id = old_id) o
    FULL JOIN (SELECT * FROM routes WHERE version_id = new_id) n USING (part)
    WHERE coalesce(o.route <> n.route, false)
    UNION ALL
    SELECT 'placement', machine, 'moved', o.cell, n.cell, metres
    FROM (SELECT * FROM places WHERE version_id = old_id) o
    JOIN (SELECT * FROM places WHERE version_id = new_id) n USING (machine, copy),
         sqrt((o.x - n.x) ^ 2 + (o.y - n.y) ^ 2 + (o.z - n.z) ^ 2) AS metres
    WHERE metres > 1e-6
    ORDER BY 1, 3, 2, 4, 5;
END
$$;
-- +goose StatementEnd
COMMENT ON FUNCTION audit.diff_designs IS
    'One row for each machine or part that was moved, added, removed or rerouted, with cells matched so that the fewest machines move. Between layouts, kind placement gives the metres that a machine moves.';
