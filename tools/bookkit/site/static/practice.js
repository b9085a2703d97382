// Reads and marks an entry as asrs/practice does, step for step. It touches no page.
const { markPractice, markPracticeStep } = (() => {
  class Unreadable extends Error {}
  class TooLarge extends Error {}
  const fail = (Kind) => {
    throw new Kind();
  };
  const whole = (pattern) => new RegExp(`^(?:${pattern})$`);
  const tenTo = (power) => Number(`1e${power}`);
  const halfUnit = (digits) => 0.500001 / tenTo(digits);

  // _units.py. The build puts the units that a question accepts in its seal.
  const SYMBOLS = new Map([
    ["μ", "mu|u"],
    ["λ", "lambda"],
  ]);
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

  // _arithmetic.py. A quantity is [value, the power of the symbol].
  const NUMBER = "(?:[0-9]+\\.?[0-9]*|\\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?";
  const FUNCTIONS = {
    sqrt: (x) => (x < 0 ? fail(Unreadable) : Math.sqrt(x)),
    exp: Math.exp,
    ln: (x) => (x <= 0 ? fail(Unreadable) : Math.log(x)),
  };
  const [LARGEST_POWER, LARGEST_EXPONENT] = [1e100, 1e6];
  const finite = (value) => (Number.isFinite(value) ? value : fail(TooLarge));
  const plain = ([value, degree]) => (degree ? fail(Unreadable) : value);

  function evaluate(text, symbol) {
    const tokens = text.match(new RegExp(`${NUMBER}|sqrt|exp|ln|[^ ]`, "g")) ?? [];
    const isNext = (...wanted) => wanted.includes(tokens[0]);
    const take = (...wanted) => isNext(...wanted) && tokens.shift();

    function sum() {
      let [value, degree] = product();
      for (let sign; (sign = take("+", "-")); ) {
        const term = product();
        if (term[1] !== degree) fail(Unreadable);
        value = finite(sign === "+" ? value + term[0] : value - term[0]);
      }
      return [value, degree];
    }

    function product() {
      let [value, degree] = signed();
      for (;;) {
        if (take("/")) {
          const factor = signed();
          if (!factor[0]) fail(Unreadable);
          [value, degree] = [finite(value / factor[0]), degree - factor[1]];
        } else if (take("*") || isNext("(", symbol, ...Object.keys(FUNCTIONS))) {
          const factor = signed();
          [value, degree] = [finite(value * factor[0]), degree + factor[1]];
        } else {
          return [value, degree];
        }
      }
    }

    function signed() {
      const sign = take("+", "-") === "-" ? -1 : 1;
      const [value, degree] = power();
      return [sign * value, degree];
    }

    function power() {
      let [value, degree] = atom();
      if (take("%")) value /= 100;
      if (!take("^")) return [value, degree];
      const exponent = plain(signed());
      if (Math.abs(exponent) > LARGEST_EXPONENT) fail(TooLarge);
      const result = value ** exponent;
      if (Number.isNaN(result) || (!value && exponent < 0)) fail(Unreadable);
      if (Math.abs(result) > LARGEST_POWER) fail(TooLarge);
      return [result, degree * exponent];
    }

    function atom() {
      if (take("(")) {
        const inside = sum();
        return take(")") ? inside : fail(Unreadable);
      }
      const name = take(...Object.keys(FUNCTIONS));
      if (name) return [finite(FUNCTIONS[name](plain(atom()))), 0];
      if (take(symbol)) return [1, 1];
      if (!whole(NUMBER).test(tokens[0] ?? "")) fail(Unreadable);
      return [finite(Number(tokens.shift())), 0];
    }

    const quantity = sum();
    return tokens.length ? fail(Unreadable) : quantity;
  }

  // _reading.py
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
    [/[\u00b7\u22c5\u2217]/g, "*"],
    [/\*\*/g, "^"],
    [/[[{]/g, "("],
    [/[\]}]/g, ")"],
    [/√/g, "sqrt"],
    [/½/g, " 1/2"],
    [/⅓/g, " 1/3"],
    [/⅔/g, " 2/3"],
    [/¼/g, " 1/4"],
    [/¾/g, " 3/4"],
    [/per ?cent$/g, "%"],
    [/ +/g, " "],
    [/ ?([/%*^=+-]) ?/g, "$1"],
    [/^ |\.? ?$/g, ""],
  ];
  const LETTER = "A-Za-z\u0391-\u03c9\u3041-\u30ff\u4e00-\u9fff";
  const NAME = `${LETTER}0-9_ '\u0304\u2080-\u2089`;
  const LABEL = whole(`[${LETTER}][${NAME}]*\\*?(?:\\([${NAME},.=<>≤≥|+-]*\\))?`);
  const UNIT = `/?[${LETTER}][${LETTER} /]*(?:\\^-1|\\^\\(-1\\))?`;
  const WITH_UNIT = whole(`([^]*?[0-9.)%]) ?(?:(${UNIT})|\\((${UNIT})\\))`);
  const TIMES_SIGN = /(?<=[0-9.)%μλ]) ?[xX] ?(?=[0-9.(μλ+-]|sqrt|exp|ln)/g;
  const MIXED = /(?<![0-9.,^/])([0-9]+) ([1-9][0-9]{0,8})\/([0-9]{1,9})(?![0-9.,^])/g;
  const SPACED = /(?<![0-9.,])[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9])/g;
  const GROUPED = /(?<![0-9.,])[1-9][0-9]{0,2}(?:,[0-9]{3})+(?![0-9,])/g;
  const DECIMAL = /^[+-]?[0-9]*(?:\.([0-9]*))?(?:(?:[eE]|\*10\^\(?)([+-]?[0-9]{1,3})\)?)?$/;

  function readings(question, entry) {
    let text = entry.replace(/^ +/, "").replace(/(?<! ) +$/, "");
    if ([...text].length > LONGEST_ENTRY) return [];
    for (const [variant, usual] of VARIANTS) text = text.replace(variant, usual);
    const parts = text.split(/=(?![^()]*\))/);
    let found = meanings(question, parts.pop());
    for (const part of parts.filter(Boolean)) {
      if (!LABEL.test(part)) {
        const working = meanings(question, part);
        found = found.filter((one) => working.some((other) => agree(one, other)));
      } else if (namesAnotherTime(question, part)) {
        found = found.map((one) => ({ ...one, hasRightUnit: false }));
      }
    }
    return found;
  }

  function meanings(question, text) {
    const symbol = question.units.find((unit) => SYMBOLS.has(unit)) ?? "";
    if (symbol) {
      text = text.replace(new RegExp(`(?<![a-z])(?:${SYMBOLS.get(symbol)})(?![a-z])`, "g"), symbol);
    }
    text = text.replace(TIMES_SIGN, "*");
    const [, number, bare, bracketed] = text.match(WITH_UNIT) ?? [];
    let unit = "";
    if (number && (bare ?? bracketed).replace(/^\//, "") !== symbol) {
      [text, unit] = [number, spelt(bare ?? bracketed)];
    }
    text = text.replace(MIXED, (all, n, top, bottom) =>
      Number(top) < Number(bottom) ? `(${n}+${top}/${bottom})` : all,
    );
    text = text.replace(SPACED, (digits) => digits.replaceAll(" ", ""));
    const isPercent = /^[+-]?(?:\([^%]*\)|[^%+-]*)%$/.test(text);
    if (isPercent) text = text.slice(0, -1);
    let fits = question.units.includes(unit) || !unit;
    if (isPercent && question.unit && !question.in_percent) fits = false;
    const ungrouped = text.replace(GROUPED, (digits) => digits.replaceAll(",", ""));
    const found = [];
    for (const spelling of new Set([text.replaceAll(",", "."), ungrouped])) {
      try {
        const [value, degree] = evaluate(spelling, symbol);
        const places = placesOf(spelling.replace(new RegExp(`[ *]*(?:${symbol})?$`), ""));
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
    const match = spelling && spelling.match(DECIMAL);
    if (!match) return EXACT;
    return Math.min(Math.max((match[1] ?? "").length - Number(match[2] ?? 0), 0), EXACT);
  }

  function agree(one, other) {
    const rounding = halfUnit(Math.min(one.places, other.places, 9));
    return other.hasRightUnit && Math.abs(one.value - other.value) <= rounding;
  }

  function namesAnotherTime(question, label) {
    const wanted = question.units.flatMap((unit) => unit.split(" ")).map(timeUnit);
    const named = label.length > 1 ? label.split(/[ ()]/).map(timeUnit) : [];
    return wanted.some(Boolean) && named.some((unit) => unit && !wanted.includes(unit));
  }

  // _marking.py
  const VERDICTS = ["right", "mistake", "close", "wrong", "unit"];
  const UNREAD = "That cannot be read. Type a number, as in 0.75, 3/4, 75% or 3*2^-2.";

  function markPractice(question, entry) {
    let [verdict, message] = (question.options ? markChoice : markEntry)(question, entry);
    if (verdict === "mistake" || verdict === "wrong") {
      const see = question.steps ? "Check your steps below, or see" : "See";
      message += ` ${see} ${question.help ?? "the hint or the text above"}.`;
    }
    return [verdict, message];
  }

  function markPracticeStep(step, entry) {
    let [verdict, message] = markEntry(step, entry);
    if (verdict === "right") message += " Go on from here.";
    if (verdict === "wrong") message += " Look for the slip in this step, or before it.";
    return [verdict, message];
  }

  function markChoice({ options }, entry) {
    const [text, isRight, reason] = options.find(([text]) => text === entry) ?? [];
    if (text) return isRight ? ["right", `Right. ${reason}`] : ["wrong", `Not yet. ${reason}`];
    if (entry) return ["unread", "The options have changed since you answered. Choose again."];
    return ["unread", "Choose an answer first."];
  }

  function markEntry(question, entry) {
    let found;
    try {
      found = readings(question, entry);
    } catch (error) {
      if (error instanceof TooLarge) return ["unread", "That is too large to work out."];
      throw error;
    }
    if (!found.length) return ["unread", UNREAD];
    let [[verdict, message, best]] = found
      .map((reading) => [...markNumber(question, reading), reading])
      .sort((a, b) => VERDICTS.indexOf(a[0]) - VERDICTS.indexOf(b[0]));
    const spellings = [...new Set(found.map((reading) => reading.spelling))];
    if (verdict === "unit") return [verdict, message];
    if (spellings.length > 1) {
      const tried = verdict === "wrong" ? spellings.join(" and as ") : best.spelling;
      message += ` Your entry was read as ${tried}.`;
    } else if (best.places === EXACT && verdict !== "right" && Math.abs(best.value) < 1e6) {
      message += ` Your entry comes to ${shown(best.value, question.digits)}.`;
    }
    return [verdict, message];
  }

  function markNumber(question, reading) {
    const { answer, digits, tolerance, mistakes, precision } = question;
    const { value, places } = reading;
    const isNear = (target, distance) =>
      Math.abs(value - target) <= Math.min(distance, 0.1 * Math.abs(target));

    if (!reading.hasRightUnit) return ["unit", `Not yet. ${question.unit_advice}`];
    if (Math.abs(value - answer) <= tolerance) return ["right", "Right."];
    for (const [mistake, remark] of mistakes) {
      if (Math.abs(value - mistake) <= halfUnit(digits)) return ["mistake", `Not yet. ${remark}`];
    }
    if (places < digits && isNear(answer, halfUnit(places))) {
      return ["close", `Close, but too coarse. ${precision}`];
    }
    if (digits && isNear(answer, 3 * halfUnit(digits))) {
      return ["close", "Close. Check the last digit, and round only at the end."];
    }
    for (const [mistake, remark] of mistakes) {
      if (places < digits && isNear(mistake, halfUnit(places))) {
        return ["mistake", `Not yet. ${remark}`];
      }
    }
    const percentage = percentageRemark(question, reading);
    return percentage ? ["close", `Not yet. ${percentage}`] : ["wrong", "Not yet."];
  }

  function percentageRemark(question, { value, places, isPercent }) {
    const isTimes = (factor) => {
      const rounding = Math.max(halfUnit(places), factor * question.tolerance);
      const target = factor * question.answer;
      return Math.abs(value - target) <= Math.min(rounding, 0.1 * Math.abs(target));
    };
    if (question.in_percent) {
      if (!isPercent && isTimes(0.01)) {
        return "The question asks for a percentage, so multiply a share by 100.";
      }
    } else if (question.digits && Math.abs(question.answer) <= 1 && !question.unit) {
      if (!isPercent && isTimes(100)) {
        return "That looks like a percentage. Add the sign %, or divide by 100.";
      }
      if (isPercent && isTimes(0.01)) {
        return "A percentage is 100 times the share. Leave out the sign %.";
      }
    }
  }

  function shown(value, digits) {
    const places = Math.min(digits + 2, 8);
    const scaled = Math.floor(Math.abs(value) * tenTo(places) + 0.5);
    const figures = String(scaled).padStart(places + 1, "0");
    const text = `${figures.slice(0, -places)}.${figures.slice(-places)}`.replace(/\.?0*$/, "");
    return value < 0 && text !== "0" ? `-${text}` : text;
  }

  return { markPractice, markPracticeStep };
})();
