"""Transact-SQL into PostgreSQL's, with the rules of SQL Server that bear on what Beryl writes."""

import datetime
import json
import re

import sqlglot
from sqlglot import exp

# What PostgreSQL keeps each type in. citext ignores case, as SQL Server's usual collation does.
STORED_AS = {
    "nvarchar": "citext",
    "varchar": "citext",
    "nchar": "citext",
    "char": "citext",
    "uniqueidentifier": "citext",
    "datetimeoffset": "text",
    "bit": "smallint",
    "tinyint": "smallint",
    "money": "numeric(19, 4)",
    "datetime": "timestamp(3)",
    "datetime2": "timestamp",
    "varbinary": "bytea",
    "float": "double precision",
}
TEMPORAL = {
    datetime.date: "date",
    datetime.time: "time",
    datetime.datetime: "timestamp",
}
COMPARISONS = (exp.EQ, exp.NEQ, exp.LT, exp.LTE, exp.GT, exp.GTE)
OWN_VIEWS = ("columns", "routines", "parameters")


class Refusal(Exception):
    """An error, with SQL Server's number for it."""

    def __init__(self, number, text):
        super().__init__(text)
        self.number = number


def parse(sql):
    # sqlglot is more forgiving than SQL Server.
    unquoted = re.sub(r"'[^']*'|\[[^\]]*\]", "", sql)
    if foreign := re.search(
        r"\b(LIMIT|TRUE|FALSE)\b|::|\|\||`|\bTOP +[@?]", unquoted, re.IGNORECASE
    ):
        raise Refusal(102, f"Incorrect syntax near '{foreign[0]}'.")
    try:
        tree = sqlglot.parse_one(sql, read="tsql")
    except sqlglot.ParseError as error:
        raise Refusal(102, f"Incorrect syntax: {error}") from error
    if isinstance(tree, exp.Command):
        raise Refusal(102, f"Incorrect syntax: {sql}")
    check(tree)
    return tree


def check(tree):
    for subquery in tree.find_all(exp.Subquery):
        inner = subquery.this
        if inner.args.get("with_"):
            raise Refusal(156, "Incorrect syntax near the keyword 'WITH'.")
        if inner.args.get("order") and not (
            inner.args.get("limit") or inner.args.get("offset")
        ):
            raise Refusal(1033, "The ORDER BY clause is invalid in derived tables.")
    if isinstance(tree, exp.Insert) and len(tree.expression.expressions) > 1000:
        raise Refusal(
            10738, "The number of row value expressions exceeds the maximum of 1000."
        )


def literal(value):
    if value is None:
        return exp.Null()
    if isinstance(value, str):
        return exp.Literal.string(value)
    if type(value) in TEMPORAL:
        return exp.Cast(
            this=exp.Literal.string(str(value)), to=type_named(TEMPORAL[type(value)])
        )
    return exp.Paren(
        this=exp.Literal.number(format(value, "f") if value % 1 else int(value))
    )


def type_named(name):
    return exp.DataType(this=exp.DataType.Type.USERDEFINED, kind=name)


def declared(data_type):
    """As SQL Server spells it, in lower case."""
    spelt = data_type.sql("tsql").lower().replace("numeric", "decimal")
    if data_type.is_type("float"):
        return "real"
    return {"integer": "int", "rowversion": "datetime2"}.get(spelt, spelt)


def stored_as(name):
    return STORED_AS.get(name.partition("(")[0], name)


def unpadded(side):
    """A comparison ignores the spaces at the end of a text, whatever its collation."""
    if isinstance(side, exp.Literal):
        return exp.Literal.string(side.name.rstrip(" ")) if side.is_string else side
    return (
        side
        if isinstance(side, exp.Null)
        else exp.Anonymous(this="unpadded", expressions=[side])
    )


def translated_node(node, variables):
    if isinstance(node, exp.Parameter):
        if node.name.lower() not in variables:
            raise Refusal(137, f'Must declare the scalar variable "@{node.name}".')
        return literal(variables[node.name.lower()])
    if isinstance(node, exp.National):
        return exp.Literal.string(node.name)
    if isinstance(node, exp.HexString):
        return exp.Cast(
            this=exp.Literal.string(f"\\x{node.name}"), to=type_named("bytea")
        )
    if isinstance(node, exp.Cast):
        return exp.Cast(this=node.this, to=type_named(stored_as(declared(node.to))))
    if isinstance(node, exp.Anonymous) and node.name.upper() == "NCHAR":
        return exp.Anonymous(this="chr", expressions=node.expressions)
    if isinstance(node, exp.Collate):
        assert node.expression.name.endswith("_BIN2"), node.expression.name
        text = exp.Cast(this=node.this, to=type_named("text"))
        return exp.Paren(
            this=exp.Collate(this=text, expression=exp.to_identifier("C", True))
        )
    if isinstance(node, COMPARISONS) and not isinstance(node.parent, exp.Update):
        return type(node)(
            this=unpadded(node.this), expression=unpadded(node.expression)
        )
    if isinstance(node, exp.In):
        if listed := node.args.get("query") and node.args["query"].find(exp.OpenJSON):
            values = [
                exp.Literal.string(value) for value in json.loads(listed.this.name)
            ]
            node = exp.In(this=node.this, expressions=values)
        node.set("this", unpadded(node.this))
        node.set("expressions", [unpadded(value) for value in node.expressions])
    if isinstance(node, exp.Table):
        return placed(node)
    return node


def placed(table):
    """Another database is a schema here."""
    database = table.catalog
    table.set("catalog", None)
    if table.db.lower() == "information_schema":
        is_own = table.name.lower() in OWN_VIEWS
        table.set(
            "db", exp.to_identifier("standin" if is_own else "information_schema")
        )
    elif database not in ("", "beryl"):
        table.set("db", exp.to_identifier(database))
    return table


def translate(tree, variables):
    for node in reversed(list(tree.dfs())):
        translated = translated_node(node, variables)
        if translated is not node:
            node.replace(translated)
    return tree.sql("postgres", unsupported_level=sqlglot.ErrorLevel.RAISE)
