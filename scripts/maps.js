// Writes the built-in maps to a folder, as TopoJSON in which each region has its name and all that it also goes by.

import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** @typedef {{ id?: string, properties: { name: string, aliases?: string[] } }} Region */

const folder = process.argv[2] ?? "public/vendor/maps";
/** @type {(path: string) => any} */
const read = (path) => JSON.parse(readFileSync(join("node_modules", path), "utf8"));

const LANGUAGES = ["en", "de", "es", "fr", "it", "ja", "ko", "nl", "pl", "pt", "ru", "sv", "zh"];
/** Names in common use that the lists lack, by ISO code. The first is the one shown. */
const COMMON = /** @type {Record<string, string[]>} */ ({
  BN: ["Brunei"],
  CD: ["DR Congo", "DRC", "Congo-Kinshasa", "Zaire"],
  CG: ["Congo", "Congo-Brazzaville"],
  CV: ["Cabo Verde"],
  CZ: ["Czechia"],
  GB: ["United Kingdom", "Britain", "England", "Scotland", "Wales", "Northern Ireland"],
  IE: ["Ireland", "Eire"],
  KR: ["South Korea", "Korea"],
  LA: ["Laos"],
  MD: ["Moldova"],
  MK: ["North Macedonia"],
  MM: ["Myanmar", "Burma"],
  NL: ["Netherlands", "Holland"],
  SY: ["Syria"],
  SZ: ["Eswatini", "Swaziland"],
  TL: ["Timor-Leste", "East Timor"],
  US: ["United States", "America"],
  VA: ["Vatican City"],
  VN: ["Vietnam"],
});
/** In the order of their FIPS codes. */
const POSTAL =
  `AL AK AZ AR CA CO CT DE DC FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM NY NC ND OH OK OR PA
  RI SC SD TN TX UT VT VA WA WV WI WY AS GU MP PR VI`.split(/\s+/);

/** @returns {object} */
function world() {
  const topology = read("world-atlas/countries-50m.json");
  /** @type {string[][]} */
  const codes = read("i18n-iso-countries/codes.json");
  const lists = LANGUAGES.map(
    (language) => read(`i18n-iso-countries/langs/${language}.json`).countries,
  );
  /** @type {Region[]} */
  const regions = topology.objects.countries.geometries.filter(
    (/** @type {Region} */ it) => it.properties.name !== "Antarctica",
  );
  for (const region of regions) {
    const own = region.properties.name;
    // These islands share Australia's code.
    if (own.startsWith("Ashmore")) delete region.id;
    const [two, three] =
      codes.find((code) => code[2] === region.id) ?? (own === "Kosovo" ? ["XK", "XKX"] : []);
    if (!two || !three) continue;
    const names = [
      ...(COMMON[two] ?? []),
      ...(own.includes(".") ? [] : [own]),
      ...lists.flatMap((list) => list[two] ?? []),
      own,
    ];
    const [name = own, ...aliases] = new Set([...names, two, three]);
    region.properties = { name, aliases };
  }
  return {
    ...topology,
    objects: { countries: { type: "GeometryCollection", geometries: regions } },
  };
}

/** @returns {object} */
function states() {
  const topology = read("us-atlas/states-10m.json");
  /** @type {Region[]} */
  const regions = topology.objects.states.geometries.sort(
    (/** @type {Region} */ a, /** @type {Region} */ b) => Number(a.id) - Number(b.id),
  );
  if (regions.length !== POSTAL.length)
    throw new Error("us-atlas no longer has one region for each postal code");
  regions.forEach((region, index) => {
    const code = POSTAL[index] ?? "";
    region.properties.aliases = [code, `US-${code}`, ...(code === "DC" ? ["Washington DC"] : [])];
  });
  return { ...topology, objects: { states: topology.objects.states } };
}

mkdirSync(folder, { recursive: true });
for (const [file, topology] of Object.entries({
  "world.json": world(),
  "us-states.json": states(),
})) {
  const [path, text] = [join(folder, file), JSON.stringify(topology)];
  // An unchanged file is left alone, so that nothing that embeds it is rebuilt.
  if (!existsSync(path) || readFileSync(path, "utf8") !== text) writeFileSync(path, text);
}
for (const name of ["world-atlas", "us-atlas", "i18n-iso-countries"]) {
  const path = join(folder, `${name}-LICENSE.txt`);
  if (!existsSync(path)) copyFileSync(join("node_modules", name, "LICENSE"), path);
}
