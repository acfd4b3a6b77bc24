"""One client's session: runs its batches and calls, a statement at a time."""

import datetime
import re

import psycopg
import sqlglot
import tokens
from sqlglot import exp
from translating import Refusal, declared, parse, stored_as, translate, type_named

MOST_ARGUMENTS = 2100
# The procedures that Microsoft's ODBC driver calls are functions in setup.sql.
CATALOGUE = (
    "sp_tables",
    "sp_stored_procedures",
    "sp_sproc_columns",
    "sp_pkeys",
    "sp_fkeys",
)
TYPE_NAMES = {
    "int2": "smallint",
    "int4": "int",
    "int8": "bigint",
    "numeric": "decimal",
    "float4": "real",
    "float8": "float",
    "date": "date",
    "time": "time",
    "timestamp": "datetime2",
    "bytea": "varbinary",
}
DECLARED_TYPE = """SELECT typname FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
    WHERE attrelid = %s AND attnum = %s AND typnamespace = 'standin'::regnamespace"""
TEMPORARY_TABLES = (
    "SELECT relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()"
)
ROUTINE = (
    r"CREATE (PROCEDURE|FUNCTION) (\w+)(.*?)(?:RETURNS TABLE AS RETURN|\bAS\b)(.*)"
)


class Interrupted(Exception):
    """The client wants attention."""


def statements(sql):
    """The tests' scripts have semicolons, which SQL Server itself does not need."""
    found = sqlglot.tokenize(sql, read="tsql")
    ends = [
        token.start
        for token in found
        if token.token_type == sqlglot.TokenType.SEMICOLON
    ]
    pieces = (
        sql[start + 1 : end]
        for start, end in zip([-1, *ends], [*ends, None], strict=True)
    )
    return [piece.strip() for piece in pieces if piece.strip()]


class Session:
    def __init__(self, database, wire, login, postgres):
        self.database = database
        self.wire = wire
        self.postgres = postgres
        self.output = []
        self.transactions = 0
        self.begins_implicitly = False
        self.counts_rows = True
        self.ending = tokens.DONE
        database.execute("SET search_path = dbo, standin, public, pg_catalog")
        if login == "reader":
            database.execute("SET ROLE reader")

    def log(self, text):
        """For the tests to read, whatever becomes of the session's transaction."""
        with psycopg.connect(self.postgres, autocommit=True) as other:
            other.execute("INSERT INTO standin.requests VALUES (%s)", [text])

    def reply(self, ending, work):
        self.output = []
        self.ending = tokens.DONE_IN_CALL if ending == tokens.DONE_CALL else tokens.DONE
        status = 0
        try:
            work()
        except Interrupted:
            pass
        except Refusal as refusal:
            self.output.append(tokens.message(refusal.number, 16, str(refusal)))
            status = tokens.FAILED
        if ending == tokens.DONE_CALL:
            self.output.append(b"\x79\0\0\0\0")
        return b"".join(self.output) + tokens.done(ending, status)

    def batch(self, sql):
        return self.reply(tokens.DONE, lambda: self.script(sql, {}))

    def call(self, procedure, arguments):
        name = re.sub(r"[\[\]\"]|;\d$|_100$", "", procedure).rpartition(".")[2]
        return self.reply(tokens.DONE_CALL, lambda: self.procedure(name, arguments))

    def manage_transaction(self, request):
        def work():
            {5: self.begin, 7: self.commit, 8: self.roll_back}[request[0]]()
            if request[0] != 5 and request[3] & 1:
                self.begin()

        return self.reply(tokens.DONE, work)

    def begin(self):
        self.transactions += 1
        if self.transactions == 1:
            self.database.execute("BEGIN")
            self.output.append(tokens.change(b"\x08\x08" + b"\x01" * 8 + b"\0"))

    def end(self, verb, change):
        self.transactions = 0
        self.database.execute(verb)
        self.output.append(tokens.change(bytes([change, 0, 8]) + b"\x01" * 8))

    def commit(self):
        self.transactions -= 1
        if self.transactions == 0:
            self.end("COMMIT", 9)

    def roll_back(self):
        self.end("ROLLBACK", 10)

    def procedure(self, name, arguments):
        if len(arguments) > MOST_ARGUMENTS:
            raise Refusal(8003, "The incoming request has too many parameters.")
        if name == "sp_executesql":
            names = re.findall(r"@(\w+)", arguments[1] or "") if arguments[1:] else []
            return self.scope(arguments[0], names, arguments[2:])
        if name in CATALOGUE:
            return self.run(
                f"SELECT * FROM {name}(%s)", [[it and str(it) for it in arguments]]
            )
        if name == "sp_datatype_info":
            return None
        names, body = self.routine(name)
        if len(arguments) != len(names):
            raise Refusal(
                201, f"Procedure or function '{name}' expects {len(names)} parameters."
            )
        return self.scope(body, names, arguments)

    def routine(self, name):
        sql = "SELECT names, body FROM definitions WHERE name = %s"
        found = self.database.execute(sql, [name]).fetchone()
        if not found:
            raise Refusal(2812, f"Could not find stored procedure '{name}'.")
        return found

    def scope(self, sql, names, values):
        """Its temporary tables and its settings end with it."""
        transactions = self.transactions
        counts_rows = self.counts_rows
        tables = self.temporary_tables(sql)
        try:
            self.script(sql, dict(zip(map(str.lower, names), values, strict=True)))
        finally:
            self.counts_rows = counts_rows
            for table in self.temporary_tables(sql) - tables:
                self.database.execute(f'DROP TABLE pg_temp."{table}"')
        if self.transactions != transactions:
            raise Refusal(266, "Transaction count after EXECUTE indicates a mismatch.")

    def temporary_tables(self, sql):
        return (
            {row[0] for row in self.database.execute(TEMPORARY_TABLES)}
            if "#" in sql
            else set()
        )

    def script(self, sql, variables):
        if definition := re.match(ROUTINE, sql.strip(), re.DOTALL):
            kind, name, head, body = definition.groups()
            pairs = re.findall(r"@(\w+) (\w+)", head)
            values = [
                name,
                kind,
                [pair[0] for pair in pairs],
                [pair[1] for pair in pairs],
                body,
            ]
            self.run("INSERT INTO definitions VALUES (%s, %s, %s, %s, %s)", values)
            return
        if "logged" in sql and "standin" not in sql:
            self.log(sql)
        for statement in statements(sql):
            if not self.control(statement, variables):
                self.run(self.translated(parse(statement), variables))

    def control(self, statement, variables):
        """Runs what PostgreSQL has no statement for. False if it is something else."""

        def evaluated(expressions):
            sql = translate(parse(f"SELECT {expressions}"), variables)
            return self.database.execute(sql).fetchone()

        def matching(pattern):
            return re.fullmatch(pattern, statement, re.IGNORECASE | re.DOTALL)

        if found := matching(r"(?:DECLARE|SET) @(\w+) ?([\w(), ]*?) ?(?:= (.*))?"):
            name, kind, value = found.groups(default="NULL")
            (variables[name.lower()],) = evaluated(
                f"CAST({value} AS {kind})" if kind else value
            )
        elif found := matching(r"SET (\w+) (.*)"):
            option, setting = found[1].upper(), found[2].upper()
            self.counts_rows = (
                setting != "ON" if option == "NOCOUNT" else self.counts_rows
            )
            self.begins_implicitly |= (option, setting) == (
                "IMPLICIT_TRANSACTIONS",
                "ON",
            )
        elif found := matching(r"EXEC (\S+)(.*)"):
            name = found[1].rpartition(".")[2].strip("[]")
            self.procedure(name, evaluated(found[2]) if found[2].strip() else [])
        elif found := matching(r"PRINT '(.*)'"):
            self.output.append(tokens.message(0, 0, found[1]))
            self.output.append(tokens.done(self.ending, tokens.MORE, 0xF7))
        elif found := matching(r"RAISERROR ?\('(.*)', (\d+), \d+\)"):
            self.output.append(tokens.message(50000, int(found[2]), found[1]))
            failed = tokens.FAILED if int(found[2]) > 10 else 0
            self.output.append(tokens.done(self.ending, tokens.MORE | failed, 0xF6))
        elif found := matching(r"WAITFOR DELAY '(.*)'"):
            delay = datetime.time.fromisoformat(found[1])
            if self.wire.wait(tokens.microseconds(delay) / 10**6):
                self.log(f"ATTENTION in {found[1]}")
                raise Interrupted
        elif found := matching(r"CREATE DATABASE (\w+)"):
            self.run(f"CREATE SCHEMA {found[1]}")
        elif matching("BEGIN TRANSACTION"):
            self.begin_implicitly()
            self.begin()
        elif matching("COMMIT( TRANSACTION)?"):
            self.commit()
        else:
            return bool(matching("USE beryl"))
        return True

    def begin_implicitly(self):
        if self.begins_implicitly and not self.transactions:
            self.begin()

    def translated(self, tree, variables):
        for column in tree.find_all(exp.ColumnDef):
            column.set("kind", type_named(self.domain(declared(column.kind))))
        for table in [
            it for it in tree.find_all(exp.Table) if isinstance(it.this, exp.Anonymous)
        ]:
            names, body = self.routine(table.this.name)
            inner = parse(body)
            for parameter in list(inner.find_all(exp.Parameter)):
                parameter.replace(
                    table.this.expressions[names.index(parameter.name)].copy()
                )
            table.replace(inner.unnest().subquery(table.alias))
        return translate(tree, variables)

    def domain(self, name):
        """A column's type has SQL Server's name for it, so that its results can too."""
        with psycopg.connect(self.postgres, autocommit=True) as other:
            other.execute("SELECT standin.declare(%s, %s)", [name, stored_as(name)])
        return f'standin."{name}"'

    def run(self, sql, values=None):
        self.begin_implicitly()
        try:
            with self.database.transaction():
                cursor = self.database.execute(sql, values)
        except psycopg.errors.NumericValueOutOfRange as error:
            raise Refusal(8115, "Arithmetic overflow error.") from error
        except psycopg.Error as error:
            raise Refusal(50001, f"{error.diag.message_primary}, in {sql}") from error
        if cursor.description is None and not self.counts_rows:
            return
        if cursor.description is not None:
            self.output.append(
                tokens.rows(list(self.columns(cursor)), cursor.fetchall())
            )
        command = tokens.SELECT if cursor.description else tokens.INSERT
        status = tokens.MORE | tokens.COUNTED
        self.output.append(
            tokens.done(self.ending, status, command, max(cursor.rowcount, 0))
        )

    def columns(self, cursor):
        result = cursor.pgresult
        for index, column in enumerate(cursor.description):
            origin = [result.ftable(index), result.ftablecol(index)]
            found = (
                origin[0] and self.database.execute(DECLARED_TYPE, origin).fetchone()
            )
            own = TYPE_NAMES.get(column.type_display.partition("(")[0], "nvarchar(max)")
            yield column.name, found[0] if found else own
