// Writes crates/value/src/locales.rs from the Unicode CLDR data inside Node.js. Run it to add or update a locale.

import { writeFileSync } from "node:fs";

/** Each locale after US English, with its currency. */
const LOCALES =
  `en-GB:GBP en-AU:AUD en-CA:CAD en-IN:INR en-IE:EUR cs-CZ:CZK da-DK:DKK de-DE:EUR de-AT:EUR de-CH:CHF
  el-GR:EUR es-ES:EUR es-MX:MXN fi-FI:EUR fr-FR:EUR fr-BE:EUR fr-CA:CAD fr-CH:CHF id-ID:IDR it-IT:EUR nb-NO:NOK
  nl-NL:EUR nl-BE:EUR pl-PL:PLN pt-BR:BRL pt-PT:EUR
  ro-RO:RON ru-RU:RUB sv-SE:SEK tr-TR:TRY uk-UA:UAH vi-VN:VND ja-JP:JPY ko-KR:KRW zh-CN:CNY`.split(
    /\s+/,
  );

// One digit in each part shows whether the locale pads it.
const MORNING = new Date(Date.UTC(2026, 2, 4, 5, 6, 7));
const EVENING = new Date(Date.UTC(2026, 2, 4, 17, 6, 7));

/**
 * @param {string} text
 * @returns {string} A Rust literal. Every shipped face has the ordinary no-break space, but not the narrow one.
 */
const quote = (text) => JSON.stringify(text).replace(/[\u00a0\u202f]/g, "\\u{a0}");

/**
 * @param {string} tag
 * @param {Intl.DateTimeFormatOptions} options
 * @param {Date} date
 * @returns {Intl.DateTimeFormatPart[]}
 */
const parts = (tag, options, date) =>
  new Intl.DateTimeFormat(tag, { ...options, timeZone: "UTC" }).formatToParts(date);

/**
 * @param {string} tag
 * @param {Intl.DateTimeFormatOptions} options
 * @returns {string} The locale's way of writing these parts, as a ToText pattern.
 */
function pattern(tag, options) {
  const all = parts(tag, options, MORNING);
  const hour = all.some(({ type }) => type === "dayPeriod") ? "h" : "H";
  const letters = /** @type {Record<string, string>} */ ({
    year: "y",
    month: "M",
    day: "d",
    hour,
    minute: "m",
    second: "s",
  });
  const spelt = all.map(({ type, value }) => {
    if (type === "dayPeriod") return "tt";
    if (type === "literal") return value.replace(/\p{L}+/gu, "'$&'");
    return letters[type].repeat(/^\d+$/.test(value) ? value.length : 4);
  });
  return quote(spelt.join(""));
}

/**
 * @param {string} entry
 * @returns {string}
 */
function locale(entry) {
  const [tag, currency] = entry.split(":");
  const number = new Intl.NumberFormat(tag).formatToParts(12345678.5);
  const money = new Intl.NumberFormat(tag, { style: "currency", currency }).formatToParts(12345678);
  const find = (
    /** @type {{ type: string, value: string }[]} */ list,
    /** @type {string} */ type,
  ) => list.find((part) => part.type === type)?.value ?? "";
  const names = (/** @type {number} */ count, /** @type {(index: number) => string} */ name) =>
    `&[${Array.from({ length: count }, (_, index) => quote(name(index))).join(", ")}]`;
  const alone = (/** @type {Intl.DateTimeFormatOptions} */ options, /** @type {number} */ time) =>
    new Date(time).toLocaleDateString(tag, { ...options, timeZone: "UTC" });
  const month = (/** @type {"long" | "short"} */ style) => (/** @type {number} */ index) =>
    alone({ month: style }, Date.UTC(2026, index, 4));
  const weekday = (/** @type {"long" | "short"} */ style) => (/** @type {number} */ index) =>
    alone({ weekday: style }, Date.UTC(2026, 2, 1 + index));
  const afterDay = (/** @type {number} */ index) => {
    const name = find(
      parts(tag, { day: "numeric", month: "long" }, new Date(Date.UTC(2026, index, 4))),
      "month",
    );
    return /^\d+$/.test(name) ? month("long")(index) : name;
  };
  const half = (/** @type {Date} */ date) =>
    quote(find(parts(tag, { hour: "numeric", hour12: true }, date), "dayPeriod"));
  // German offices pad days and months, as DIN 5008 asks.
  const date = /** @type {const} */ ({
    year: "numeric",
    month: tag.startsWith("de") ? "2-digit" : "numeric",
    day: tag.startsWith("de") ? "2-digit" : "numeric",
  });
  // Austria parts the thousands of money with a point, and others with a space. A locale here has one mark.
  const thousands = find(money, "group");
  const time = /** @type {const} */ ({ timeStyle: "medium" });
  const name =
    new Intl.DisplayNames("en", { type: "language", languageDisplay: "standard" }).of(tag) ?? tag;
  return `    Locale {
        tag: ${quote(tag.replace("-", "_"))}, name: ${quote(name)},
        decimal_mark: ${quote(find(number, "decimal"))}, thousands_mark: ${quote(thousands)}, groups_in_twos: ${find(number, "integer").length === 1},
        currency_symbol: ${quote(find(money, "currency"))}, currency_follows: ${money[0].type !== "currency"}, currency_gap: ${quote(find(money, "literal"))},
        date_pattern: ${pattern(tag, date)}, long_date_pattern: ${pattern(tag, { dateStyle: "long" })}, time_pattern: ${pattern(tag, time)},
        date_time_pattern: ${pattern(tag, date).slice(0, -1)} ${pattern(tag, time).slice(1)}, am: ${half(MORNING)}, pm: ${half(EVENING)},
        months: ${names(12, month("long"))},
        months_with_day: ${names(12, afterDay)},
        short_months: ${names(12, month("short"))},
        weekdays: ${names(7, weekday("long"))},
        short_weekdays: ${names(7, weekday("short"))},
    },`;
}

writeFileSync(
  "crates/value/src/locales.rs",
  `//! Generated by scripts/locales.js from Unicode CLDR ${process.versions.cldr}, which is © Unicode, Inc., under the
//! Unicode License v3.

use crate::Locale;

#[rustfmt::skip]
pub static LOCALES: &[Locale<'static>] = &[
    Locale::EN_US,
${LOCALES.map(locale).join("\n")}
];
`,
);
