// What programs and files rely on: the report's schema, the API's description and the command line's options.

import { readFileSync } from "node:fs";
import { run } from "../support/pdf.js";
import { type Server, program } from "../support/server.js";

type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Without its prose, which may change. */
function parse(text: string): Json {
  return JSON.parse(text, (key, value) =>
    typeof value === "string" && ["description", "summary", "version"].includes(key)
      ? undefined
      : value,
  );
}

function commands(): Json {
  const names = run(program, "help").match(/(?<=^ {2})[a-z]+\b(?<!help)/gm) ?? [];
  const options = (name: string) =>
    run(program, "help", name).match(/(?<=^ +(-\w, )?)--?[a-z][-a-z]*/gm);
  return Object.fromEntries(names.map((name) => [name, options(name)]));
}

export async function contract(server: Server): Promise<Json> {
  const api = await (await fetch(`${server.url}api/openapi.json`)).text();
  return {
    report: parse(readFileSync("docs/beryl.schema.json", "utf8")),
    api: parse(api),
    commands: commands(),
  };
}

/** The places where `now` lacks what `then` had, has another default or type, or requires more. */
export function breaks(then: Json, now: Json | undefined, place = ""): string[] {
  if (then === null || typeof then !== "object") return then === now ? [] : [place];
  if (Array.isArray(then)) {
    const isKept = (old: Json) => [now].flat().some((it) => breaks(old, it).length === 0);
    return then.filter((old) => !isKept(old)).map((old) => `${place}: ${JSON.stringify(old)}`);
  }
  if (!now || typeof now !== "object" || Array.isArray(now)) return [place];
  const required = Array.isArray(now.required)
    ? breaks(now.required, then.required ?? [], `${place} now requires`)
    : [];
  const kept = Object.entries(then).filter(
    ([key, value]) => key !== "required" || !Array.isArray(value),
  );
  return [
    ...required,
    ...kept.flatMap(([key, value]) => breaks(value, now[key], `${place}/${key}`)),
  ];
}
