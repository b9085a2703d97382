// Reads an entry as practice/_reading.py does, step for step.
// The build puts the units and the words that a question accepts in its seal.
globalThis.practiceReading = (() => {
  const { evaluate, SYMBOL, Unreadable } = practiceArithmetic;
  const whole = (pattern) => new RegExp(`^(?:${pattern})$`);
  const tenTo = (power) => Number(`1e${power}`);
  const halfUnit = (digits) => 0.500001 / tenTo(digits);

  const TIMES = {
    second: whole("s|secs?|seconds?|秒"),
    minute: whole("mins?|minutes?|分"),
    hour: whole("h|hrs?|hours?|時間"),
    day: whole("d|days?|日"),
  };
  const timeUnit = (word) => Object.keys(TIMES).find((unit) => TIMES[unit].test(word));

  function spelt(unit) {
    const text = unit.toLowerCase().replace(/([a-z]+)\^\(?-1\)?/g, "/$1");
    const words = text.replaceAll("/", " / ").split(" ").filter(Boolean);
    const spell = (word) => timeUnit(word) ?? (word.length > 3 ? word.replace(/s$/, "") : word);
    return words.map((word) => (/^(per|an?|each)$/.test(word) ? "/" : spell(word))).join(" ");
  }

  const [LONGEST_ENTRY, EXACT] = [80, 99];
  const lowered = (sign) => "0123456789+-"["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".indexOf(sign)];
  const VARIANTS = [
    [/[⁰¹²³⁴-⁹⁺⁻]+/g, (raised) => `^${raised.replace(/./g, lowered)}`],
    [/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0)],
    [/[\t\n\r\u00a0\u2009\u202f\u3000]/g, " "],
    [/[\u2010-\u2014\u2212]|\u30fc(?=[0-9.])/g, "-"],
    [/\u3002/g, "."],
    [/\u3001/g, ","],
    [/\u00b5/g, "μ"],
    [/[\u2248\u2252~]/g, "="],
    [/[\u00f7\u2044\u2215]/g, "/"],
    [/\u00d7/g, "x"],
    [/(?<![0-9])·|·(?![0-9])|[\u22c5\u2217]/g, "*"],
    [/>=|[\u2267\u2a7e]/g, "≥"],
    [/<=|[\u2266\u2a7d]/g, "≤"],
    [/\.{2,}/g, "…"],
    [/\*\*/g, "^"],
    [/[[{]/g, "("],
    [/[\]}]/g, ")"],
    [/√/g, "sqrt"],
    [/½/g, " 1/2"],
    [/⅓/g, " 1/3"],
    [/⅔/g, " 2/3"],
    [/¼/g, " 1/4"],
    [/¾/g, " 3/4"],
    [/ +/g, " "],
    [/(?<=[0-9.)…]) ?per ?cent(?= ?(?:[.()=]|$))/gi, "%"],
    [/ ?([/%*^=≥≤+-]) ?/g, "$1"],
    [/^ |\.? ?$/g, ""],
    [/(?:^|(?<=[=(]))(?:about|around|roughly|approx(?:imately|\.)?) ?(?=[0-9.-])/gi, "="],
  ];
  const LETTER = "A-Za-z\u0391-\u03c9\u3041-\u30ff\u4e00-\u9fff";
  const NAME = `${LETTER}0-9_ '\u0304\u2080-\u2089`;
  const LABEL = whole(`[${LETTER}][${NAME}]*\\*?(?:\\([${NAME},.=<>≤≥|+-]*\\))?`);
  const WORD = new RegExp(`[${LETTER}][${LETTER}0-9_₀-₉]*`, "g");
  const KNOWN = /^(?:e|exp|ln|sqrt|x)[0-9]*$/;
  const E = `e(?![${LETTER}])`;
  const UNIT = `(?!/?${E})/?[${LETTER}][${LETTER} /]*(?:\\^-1|\\^\\(-1\\))?`;
  const WITH_UNIT = whole(`([^]*?(?:[0-9.)%§]|${E})) ?(?:(${UNIT})|\\((${UNIT})\\))`);
  const TWICE = whole(`([^]+ |[0-9.,/%…]+)\\(=?([^()]+)\\)( ?${UNIT}|)`);
  const TIMES_SIGN = new RegExp(`(?<=[0-9.)%§]) ?[xX] ?(?=[0-9.(§+-]|sqrt|exp|ln|${E})`, "g");
  const RAISED_POINT = /((?<![0-9.])0|^-?[0-9]+(?=·[0-9]+(?:\*10\^.*)?$))·/g;
  const MIXED = /(?<![0-9.,^/])([0-9]+) ([1-9][0-9]{0,8})\/([0-9]{1,9})(?![0-9.,^])/g;
  const SPACED = /(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])/g;
  const GROUPED = /(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9,])/g;
  const DECIMAL = /^[+-]?(?!e)[0-9]*(?:\.([0-9]*))?(?:(?:[eE]|\*10\^\(?)([+-]?[0-9]{1,3})\)?)?$/;

  function readings(question, entry) {
    let text = entry.replace(/^ +/, "").replace(/(?<! ) +$/, "");
    if ([...text].length > LONGEST_ENTRY) return [];
    for (const [variant, usual] of VARIANTS) text = text.replace(variant, usual);
    if (question.lead_in) text = text.replace(new RegExp(`(?:${question.lead_in}) ?`, "gi"), "=");
    const parts = text.split(/=(?![^()]*\))/);
    const last = parts.pop();
    let found = saidTwice(question, last) ?? meanings(question, last);
    for (const part of parts.filter(Boolean)) {
      if (!isLabel(question, part)) {
        const working = meanings(question, part);
        found = found.filter((one) => working.some((other) => agree(one, other)));
      } else if (namesAnotherTime(question, part)) {
        found = found.map((one) => ({ ...one, hasRightUnit: false }));
      }
    }
    return found;
  }

  function isLabel(question, text) {
    if (LABEL.test(text)) return true;
    const names = (text.match(WORD) ?? []).filter((word) => !KNOWN.test(word));
    if (names.length < 2 || !/[/*^+-]/.test(text) || meanings(question, text).length) return false;
    try {
      evaluate(text.replace(WORD, (_, start) => `(${start + 2})`));
    } catch (error) {
      if (error instanceof Unreadable) return false;
      throw error;
    }
    return true;
  }

  function saidTwice(question, text) {
    const [, head, second, unit] = text.match(TWICE) ?? [];
    const first = head?.replace(/ +$/, "");
    if (first === second) return null;
    const found = meanings(question, first + unit).flatMap((one) =>
      meanings(question, second + unit)
        .filter((other) => one.hasRightUnit && agree(one, other, Math.min(question.digits, 2)))
        .flatMap((other) => [one, other])
        .map((reading) => ({ ...reading, spelling: `${first} = ${second}` })),
    );
    return found.length ? [...found, ...meanings(question, `${first}*(${second})${unit}`)] : null;
  }

  function meanings(question, text) {
    const uncut = text.replace(/(?<=[0-9])…(?![0-9.])/g, "");
    const found = values(question, uncut);
    const middles = found
      .filter(({ places }) => places >= Math.max(question.digits, 1) && places <= 12)
      .map((one) => ({
        ...one,
        value: one.value + (one.value < 0 ? -0.5 : 0.5) / tenTo(one.places),
      }));
    return uncut === text ? found : [...found, ...middles];
  }

  function values(question, text) {
    if (text.includes(SYMBOL)) return [];
    const [symbol, spellings] = question.symbol ?? [SYMBOL, SYMBOL];
    text = text.replace(new RegExp(spellings, "g"), SYMBOL).replace(TIMES_SIGN, "*");
    const [, number, bare, bracketed] = text.match(WITH_UNIT) ?? [];
    const unit = number ? spelt(bare ?? bracketed) : "";
    text = number ?? text;
    text = text.replace(MIXED, (all, n, top, bottom) =>
      Number(top) < Number(bottom) ? `(${n}+${top}/${bottom})` : all,
    );
    text = text.replace(SPACED, (digits) => digits.replaceAll(" ", ""));
    const isPercent = /^[+-]?(?:\([^%]*\)|[^%+-]*)%$/.test(text);
    if (isPercent) text = text.slice(0, -1);
    let fits = question.units.includes(unit) || !unit;
    if (isPercent && question.unit && !question.in_percent) fits = false;
    const ungrouped = text.replace(GROUPED, (digits) => digits.replaceAll(",", ""));
    const pointed = question.digits ? text.replace(RAISED_POINT, "$1.") : ungrouped;
    const ways = [text.replaceAll(",", "."), ungrouped, pointed];
    const found = [];
    for (const way of new Set(ways.map((way) => way.replaceAll("·", "*")))) {
      try {
        const [value, degree] = evaluate(way);
        const places = placesOf(way.replace(/[ *]*§?$/, ""));
        const spelling = way.replaceAll(SYMBOL, symbol);
        const hasRightUnit = fits && (degree === 0 || degree === 1);
        const reading = { spelling, value, places, isPercent, hasRightUnit };
        if (!isPercent || question.in_percent) found.push(reading);
        if (isPercent && !(question.in_percent && question.unit)) {
          found.push({ ...reading, value: value / 100, places: Math.min(places + 2, EXACT) });
        }
      } catch (error) {
        if (!(error instanceof Unreadable)) throw error;
      }
    }
    return found;
  }

  function placesOf(spelling) {
    const match = spelling ? spelling.match(DECIMAL) : null;
    if (!match) return EXACT;
    return Math.min(Math.max((match[1] ?? "").length - Number(match[2] ?? 0), 0), EXACT);
  }

  function agree(one, other, leastPlaces = 0) {
    const rounding = halfUnit(Math.max(Math.min(one.places, other.places, 9), leastPlaces));
    return other.hasRightUnit && Math.abs(one.value - other.value) <= rounding;
  }

  function namesAnotherTime(question, label) {
    const wanted = question.units.flatMap((unit) => unit.split(" ")).map(timeUnit);
    const named = label.length > 1 ? label.split(/[ ()]/).map(timeUnit) : [];
    return wanted.some(Boolean) && named.some((unit) => unit && !wanted.includes(unit));
  }

  return { EXACT, halfUnit, readings, tenTo };
})();
