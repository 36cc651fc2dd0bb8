-- The phases that people have planned, so that `design adopt --phase` adopts what they were shown.

-- +goose Up
CREATE TABLE store.phase_plans (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    version_id bigint NOT NULL REFERENCES store.versions,
    body       jsonb NOT NULL, -- a rollout.Plan
    created_at timestamptz NOT NULL DEFAULT clock_timestamp()
);
CREATE INDEX ON store.phase_plans (version_id, id);
CALL store.make_append_only('phase_plans');

CREATE VIEW audit.design_phases AS
SELECT v.plant, v.design, v.version, plan.created_at AS planned_at,
       (plan.body ->> 'budget')::float8 AS budget, (plan.body ->> 'max_moves')::int AS max_moves, phase.*
FROM store.named_versions v
JOIN store.phase_plans plan USING (version_id),
     jsonb_to_recordset(plan.body -> 'phases')
         AS phase (phase int, outlay float8, yearly_saving float8, trips float8, relocations jsonb, purchases jsonb);
CALL store.describe('design_phases', 'The phases of each plan that `cellwright phases` has made for a version. `design adopt --phase` takes the newest plan.',
    'planned_at', 'When the plan was made.',
    'budget', 'The most that a phase may spend.',
    'max_moves', 'The most machines that a phase may move.',
    'phase', 'Its number, from 1.',
    'outlay', 'What this phase spends.',
    'yearly_saving', 'The saving against today''s shop, once this phase is done.',
    'trips', 'The trips between cells in a period, once this phase is done.',
    'relocations', 'What it moves: a list of machine, count, from, to and cost.',
    'purchases', 'What it buys: a list of machine, count, cell and cost.');
