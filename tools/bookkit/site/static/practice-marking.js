// Marks an entry as practice/_marking.py does, step for step. It touches no page.
globalThis.practiceMarking = (() => {
  const { TooLarge } = practiceArithmetic;
  const { EXACT, halfUnit, readings, tenTo } = practiceReading;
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
    const isRounded = places < digits && Math.abs(value) > 19 * halfUnit(places);
    for (const [mistake, remark] of mistakes) {
      if (isRounded && isNear(mistake, halfUnit(places))) return ["mistake", `Not yet. ${remark}`];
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
