-- For sqlc alone, which cannot follow the migrations that make these schemas.
CREATE SCHEMA audit;
CREATE SCHEMA queue;
