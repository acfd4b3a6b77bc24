-- What PostgreSQL needs in order to answer as SQL Server does.
CREATE EXTENSION citext;
CREATE SCHEMA dbo;
CREATE SCHEMA standin;
CREATE ROLE reader IN ROLE pg_read_all_data;
SET search_path = standin, public;

-- Each attention, and each script that has the word "logged".
CREATE TABLE requests (text text);
CREATE TABLE definitions (name text, kind text, names text[], types text[], body text);

CREATE FUNCTION declare(name text, stored_as text) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
    EXECUTE format('CREATE DOMAIN standin.%I AS %s', name, stored_as);
EXCEPTION WHEN duplicate_object OR unique_violation THEN
END $$;

CREATE FUNCTION unpadded(anyelement) RETURNS anyelement LANGUAGE sql IMMUTABLE AS 'SELECT $1';
CREATE FUNCTION unpadded(text) RETURNS text IMMUTABLE RETURN rtrim($1);
CREATE FUNCTION unpadded(citext) RETURNS citext IMMUTABLE RETURN rtrim($1)::citext;
CREATE FUNCTION datalength(text) RETURNS int RETURN length($1) * 2;
CREATE FUNCTION schema_name() RETURNS text RETURN 'dbo';
CREATE FUNCTION quotename(text) RETURNS text RETURN quote_ident($1);
CREATE FUNCTION has_perms_by_name(name text, class text, permission text) RETURNS int
    RETURN (name LIKE 'dbo.%' AND current_user <> 'reader')::int;
CREATE FUNCTION add_days(timestamp, int) RETURNS timestamp RETURN $1 + $2 * interval '1 day';
CREATE OPERATOR + (leftarg = text, rightarg = text, function = textcat);
CREATE OPERATOR + (leftarg = timestamp, rightarg = int, function = add_days);
-- A sum has the type of its values, and overflows.
CREATE AGGREGATE sum(int) (sfunc = int4pl, stype = int);

CREATE VIEW columns AS SELECT table_schema, table_name, column_name, numeric_precision, numeric_scale,
    split_part(domain_name, '(', 1) data_type,
    substring(domain_name FROM 'char\((\d+)')::int character_maximum_length
    FROM information_schema.columns;
CREATE VIEW routines AS SELECT 'dbo' routine_schema, name routine_name, kind routine_type,
    'dbo' specific_schema, name specific_name, CASE kind WHEN 'FUNCTION' THEN 'TABLE' END data_type
    FROM definitions;
CREATE VIEW parameters AS SELECT 'dbo' specific_schema, definitions.name specific_name,
    '@' || own.name parameter_name, data_type, ordinal_position
    FROM definitions, unnest(names, types) WITH ORDINALITY own (name, data_type, ordinal_position);

-- What Microsoft's ODBC driver calls. Its patterns have a backslash or brackets around an underscore.
CREATE FUNCTION plain(pattern text) RETURNS text RETURN translate(pattern, '\[]', '');
CREATE FUNCTION numbered(routine routines) RETURNS text
    RETURN routine.routine_name || CASE routine.routine_type WHEN 'FUNCTION' THEN ';0' ELSE ';1' END;
CREATE FUNCTION sp_tables(text[]) RETURNS TABLE (a text, b name, c name, d text, e text)
    LANGUAGE sql AS $$ SELECT 'beryl', table_schema, table_name,
    replace(table_type, 'BASE ', ''), ''
    FROM information_schema.tables WHERE table_schema = 'dbo' $$;
CREATE FUNCTION sp_stored_procedures(text[])
    RETURNS TABLE (a text, b text, c text, d int, e int, f int, g text, h int2)
    LANGUAGE sql AS $$ SELECT 'beryl', 'dbo', numbered(r), 0, 0, 0, '', 2::int2 FROM routines r $$;
CREATE FUNCTION sp_sproc_columns(text[]) RETURNS TABLE (
    a text, b text, c text, d text, e int2, f int2, g text, h int, i int, j int2, k int2, l int2,
    m text, n text, o int2, p int2, q int, r int, s text, t int2
) LANGUAGE sql AS $$
    SELECT 'beryl', 'dbo', numbered(r), parameter_name, 1::int2,
    (CASE p.data_type WHEN 'int' THEN 4 WHEN 'date' THEN 91 ELSE -9 END)::int2, p.data_type,
    0, 0, 0::int2, 0::int2, 1::int2, '', '', 0::int2, 0::int2, 0, ordinal_position::int, 'YES', 0::int2
    FROM routines r JOIN parameters p USING (specific_name)
    WHERE routine_name = plain($1[1]) ORDER BY ordinal_position $$;
CREATE FUNCTION sp_pkeys(text[]) RETURNS TABLE (a text, b text, c name, d name, e int2, f name)
    LANGUAGE sql AS $$ SELECT 'beryl', 'dbo', k.table_name, column_name, 1::int2, constraint_name
    FROM information_schema.key_column_usage k
    JOIN information_schema.table_constraints USING (constraint_name)
    WHERE k.table_name = $1[1] AND constraint_type = 'PRIMARY KEY' $$;
CREATE FUNCTION sp_fkeys(text[]) RETURNS TABLE (
    a text, b text, c name, d name, e text, f text, g name, h name, i int2, j int2, k int2, l name,
    m name, n int2
) LANGUAGE sql AS $$
    SELECT 'beryl', 'dbo', other.table_name, other.column_name, 'beryl', 'dbo', own.table_name,
    own.column_name, 1::int2, 1::int2, 1::int2, own.constraint_name, other.constraint_name, 7::int2
    FROM information_schema.referential_constraints link
    JOIN information_schema.key_column_usage own USING (constraint_name)
    JOIN information_schema.key_column_usage other ON other.constraint_name = unique_constraint_name
    WHERE own.table_name = ANY ($1) $$;
