CREATE TABLE destinations (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    folded_name TEXT NOT NULL UNIQUE,
    settings TEXT NOT NULL,
    sealed_secret TEXT NOT NULL
);
CREATE TABLE destination_grants (
    destination_id TEXT NOT NULL REFERENCES destinations ON DELETE CASCADE,
    holder_id TEXT NOT NULL,
    PRIMARY KEY (destination_id, holder_id)
);

-- Nothing says how far these had come.
UPDATE instances SET state = 'failed',
    note = 'The server stopped during this run. It was not run again, since mail may have gone out.'
    WHERE state = 'running';
-- What a run keeps to however often it is resumed, as JSON. It is null until its files are planned.
ALTER TABLE instances ADD COLUMN terms TEXT;
-- Stands for the worker that has the run. One that runs with none is waiting to try something again.
ALTER TABLE instances ADD COLUMN holder TEXT;
-- How often its server has died.
ALTER TABLE instances ADD COLUMN stops BIGINT NOT NULL DEFAULT 0;
-- Its counts as JSON, once they can no longer change.
ALTER TABLE instances ADD COLUMN progress TEXT;
-- It failed, and its owner has not dismissed that.
ALTER TABLE instances ADD COLUMN is_news BOOLEAN NOT NULL DEFAULT FALSE;

-- The files that a run sets out to make. `file` is a number in instance_files.
CREATE TABLE parts (
    instance_id TEXT NOT NULL REFERENCES instances ON DELETE CASCADE,
    number BIGINT NOT NULL,
    group_key TEXT NOT NULL,
    label TEXT NOT NULL,
    name TEXT NOT NULL,
    state TEXT NOT NULL DEFAULT 'waiting',
    file BIGINT,
    cause TEXT NOT NULL DEFAULT '',
    is_confidential BOOLEAN NOT NULL DEFAULT FALSE,
    PRIMARY KEY (instance_id, number)
);
INSERT INTO parts (instance_id, number, group_key, label, name, state, file)
    SELECT instance_id, number, '', '', name, 'made', number FROM instance_files;

-- Part -1 is the message that has all the files. One with no letter goes to the destination.
CREATE TABLE deliveries (
    instance_id TEXT NOT NULL REFERENCES instances ON DELETE CASCADE,
    part BIGINT NOT NULL,
    id TEXT NOT NULL,
    way TEXT NOT NULL,
    state TEXT NOT NULL,
    tries BIGINT NOT NULL DEFAULT 0,
    due BIGINT NOT NULL DEFAULT 0,
    is_repeat BOOLEAN NOT NULL DEFAULT FALSE,
    cause TEXT NOT NULL DEFAULT '',
    is_confidential BOOLEAN NOT NULL DEFAULT FALSE,
    letter TEXT,
    PRIMARY KEY (instance_id, part, id)
);
CREATE INDEX deliveries_by_turn ON deliveries (instance_id, way, state, due, part);
