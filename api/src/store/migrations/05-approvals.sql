-- Whose rights a version's queries have: its author's, unless they changed nothing that it reads.
ALTER TABLE versions ADD COLUMN rights_id TEXT REFERENCES users ON DELETE SET NULL;
UPDATE versions SET rights_id = author_id;

-- The version whose selection the owner has seen. A later one must hold back as much.
ALTER TABLE links ADD COLUMN approved_version BIGINT NOT NULL DEFAULT 1;
UPDATE links SET approved_version = COALESCE(
    version,
    (SELECT max(number) FROM versions WHERE versions.item_id = links.item_id AND saved <= links.created),
    1
);
ALTER TABLE links DROP COLUMN selecting;
ALTER TABLE schedules ADD COLUMN approved_version BIGINT NOT NULL DEFAULT 1;
UPDATE schedules SET approved_version = (SELECT version FROM items WHERE items.id = schedules.item_id);

-- The form of a failure or a note that may quote records, as JSON with the connections that they came from.
ALTER TABLE links ADD COLUMN confidential TEXT;
ALTER TABLE instances ADD COLUMN confidential TEXT;

-- A disabled user has none, so enabling them brings none back.
DELETE FROM sessions WHERE user_id IN (SELECT id FROM users WHERE is_disabled);
DELETE FROM api_tokens WHERE user_id IN (SELECT id FROM users WHERE is_disabled);
