package store

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/jackc/pgx/v5"
)

const newestPhasePlan = "SELECT body FROM store.phase_plans WHERE version_id = $1 ORDER BY id DESC LIMIT 1"

// AddPhasePlan makes a plan, as JSON, a version's newest, unless it is that already.
func (s session) AddPhasePlan(ctx context.Context, version Version, plan any) error {
	body, err := json.Marshal(plan)
	if err != nil {
		return err
	}
	const insert = "INSERT INTO store.phase_plans (version_id, body) SELECT $1, $2::text::jsonb WHERE $2::text::jsonb IS DISTINCT FROM (" + newestPhasePlan + ")"
	_, err = s.conn.Exec(ctx, insert, version.ID, string(body))
	return explain(err)
}

// PhasePlan reads a version's newest plan, and reports whether there is one.
func (s session) PhasePlan(ctx context.Context, version Version, plan any) (found bool, err error) {
	var body []byte
	err = s.conn.QueryRow(ctx, newestPhasePlan, version.ID).Scan(&body)
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	}
	if err != nil {
		return false, explain(err)
	}
	return true, json.Unmarshal(body, plan)
}
